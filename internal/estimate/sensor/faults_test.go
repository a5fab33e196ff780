package sensor_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/carom/blur"
	"example.com/carom/internal/estimate/sensor"
	"example.com/carom/internal/testkit"
)

func counted(y mat.Matrix, photons float64) *mat.Dense {
	source := rand.NewPCG(1, 1)
	return changed(y, func(x float64) float64 { return distuv.Poisson{Lambda: photons*x + 1e-9, Src: source}.Rand() })
}

func TestCleanPicturesHaveNoFaults(t *testing.T) {
	for _, name := range []string{"box:1", "gaussian:0.7", "gaussian:2", "motion:9,30"} {
		clean, psf := observe(camera(), name, 0)
		noisy, _ := observe(camera(), name, 2)
		for kind, y := range map[string]*mat.Dense{
			"noisy": noisy, "rounded": changed(noisy, math.Round), "bright": counted(clean, 20), "dim": counted(clean, 0.01), "sparse": counted(clean, 0.001),
		} {
			if top, bottom, mosaic, c := sensor.Ceiling(y, 0), sensor.Floor(y), sensor.Mosaic(y), sensor.FindCorrelation(y, psf); top.Pixels+bottom.Pixels > 0 || mosaic || c.Sum > 0 {
				t.Errorf("%s, %s: clipped at %v and %v, mosaic %t, correlation %v", name, kind, top, bottom, mosaic, c)
			}
		}
	}
}

func TestClippingIsFoundAtAnyLevel(t *testing.T) {
	clean, _ := observe(camera(), "gaussian:1.5", 0)
	for _, level := range []float64{4095, 3995, 4500.25} {
		if got := sensor.Ceiling(changed(counted(clean, 20), func(y float64) float64 { return min(y, level) }), 0); got.Level != level {
			t.Errorf("clipping at %g is found as %v", level, got)
		}
	}
	if got := sensor.Floor(changed(testkit.Noise(60, 60, 1), func(z float64) float64 { return max(0, math.Round(8*z)) })); got.Level != 0 || got.Pixels < 1700 {
		t.Errorf("noise that was cut off at zero is found as %v", got)
	}
}

func TestMosaicsAreFound(t *testing.T) {
	clean, _ := observe(camera(), "gaussian:1.5", 0)
	for name, filter := range map[string]func(i, j int) float64{
		"RGGB":            func(i, j int) float64 { return [2][2]float64{{0.6, 1}, {1, 0.4}}[i%2][j%2] },
		"nearly balanced": func(i, j int) float64 { return [2][2]float64{{1, 0.93}, {0.97, 1}}[i%2][j%2] },
		"two colours": func(i, j int) float64 {
			red := 0.7 + 0.6*float64(j/64%2)
			return [2][2]float64{{red, 1}, {1, 2 - red}}[i%2][j%2]
		},
	} {
		var y mat.Dense
		y.Apply(func(i, j int, x float64) float64 { return x * filter(i, j) }, clean)
		if !sensor.Mosaic(counted(&y, 5)) {
			t.Errorf("%s is taken for grey", name)
		}
	}
}

func TestNoiseThatNeighboursShareIsMeasured(t *testing.T) {
	const sigma = 3
	clean, psf := observe(camera(), "gaussian:1.5", 0)
	rows, cols := clean.Dims()
	for _, name := range []string{"gaussian:0.65", "box:2", "gaussian:0.5"} {
		y := testkit.Must(testkit.Must(blur.Parse(name)).Apply(testkit.Noise(rows, cols, 1), blur.Periodic))
		y.Scale(sigma, y)
		y.Add(y, clean)
		if c := sensor.FindCorrelation(y, psf); math.Abs(c.Sum/sigma-1) > 0.25 {
			t.Errorf("noise of %d through %s is found as %v", sigma, name, c)
		}
	}
}

func TestAFilledBorderIsToldFromABlackSky(t *testing.T) {
	// Each picture is given by the distance in from a slanted edge, and by standard noise.
	filled := func(fill, level float64) func(in, z float64) float64 {
		return func(in, z float64) float64 {
			if in < 0 {
				return fill
			}
			return level + 2*z
		}
	}
	const none = -1
	for _, c := range []struct {
		name  string
		value func(in, z float64) float64
		fill  float64
	}{
		{"zeros", filled(0, 100), 0},
		{"zeros around a subtracted sky", filled(0, 0), 0},
		{"an undeclared no-data value", filled(-9999, 100), -9999},
		{"white", filled(255, 100), 255},
		{"missing", filled(math.NaN(), 100), none},
		{"none", func(_, z float64) float64 { return math.Round(z) }, none},
		{"a clipped sky", func(in, z float64) float64 { return max(0, math.Round(100/(1+math.Exp(-in))+z)) }, none},
		{"stray photons", func(_, z float64) float64 { return max(0, math.Floor(z-0.5)) }, none},
		{"a slope without noise", func(in, _ float64) float64 { return max(0, 10*in) }, none},
	} {
		picture := testkit.Noise(60, 60, 1)
		picture.Apply(func(i, j int, z float64) float64 { return c.value(float64(i+j-25), z) }, picture)
		if fill, found := sensor.Border([]*mat.Dense{picture}, 1); found != (c.fill != none) || found && fill != c.fill {
			t.Errorf("%s: found %t, with the value %g", c.name, found, fill)
		}
	}
}
