package sensor_test

import (
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/carom/blur"
	"example.com/carom/imageio"
	"example.com/carom/internal/estimate/sensor"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/testkit"
)

func camera() mat.Matrix {
	return testkit.Must(imageio.Read(testkit.Data("camera.png"), imageio.Options{})).Channels[0].Slice(30, 190, 60, 220)
}

// observe returns the observations and the PSF's weights.
func observe(sharp mat.Matrix, psf string, sigma float64) (y, weights *mat.Dense) {
	p := testkit.Must(blur.Parse(psf))
	return testkit.Must(p.Simulate(sharp, blur.Free, sigma, rand.New(rand.NewPCG(1, 1)))), mat.DenseCopyOf(p)
}

func changed(y mat.Matrix, change func(y float64) float64) *mat.Dense {
	var m mat.Dense
	m.Apply(func(_, _ int, y float64) float64 { return change(y) }, y)
	return &m
}

func TestNoiseIsFoundInSpoiltPictures(t *testing.T) {
	const sigma = 3
	chance := rand.New(rand.NewPCG(2, 2))
	for _, name := range []string{"box:1", "gaussian:0.6", "motion:5,0", "box:5"} {
		y, psf := observe(camera(), name, sigma)
		framed := mat.NewDense(400, 400, nil)
		framed.Slice(100, 400, 100, 400).(*mat.Dense).Copy(y)
		for kind, y := range map[string]*mat.Dense{
			"plain":    y,
			"rounded":  changed(y, math.Round),
			"clipped":  changed(y, func(y float64) float64 { return max(25, min(y, 200)) }),
			"in zeros": framed,
			"small":    mat.DenseCopyOf(y.Slice(0, 24, 0, 28)),
			"half missing": changed(y, func(y float64) float64 {
				return []float64{y, math.NaN()}[chance.IntN(2)]
			}),
		} {
			// The least of these rest on about 120 squares, which gives a standard error of 6.5%.
			if got := testkit.Must(sensor.Noise(t.Context(), y, psf)); !(math.Abs(got/sigma-1) < 0.2) {
				t.Errorf("%s, %s: got %.3g, want %v", name, kind, got, sigma)
			}
		}
	}
}

func TestNoiseFollowsUnits(t *testing.T) {
	y, psf := observe(camera(), "gaussian:0.6", 2)
	want := testkit.Must(sensor.Noise(t.Context(), y, psf)) * 1e-9
	y = changed(y, func(y float64) float64 { return 1e-9*y + 1e-3 })
	if got := testkit.Must(sensor.Noise(t.Context(), y, psf)); math.Abs(got/want-1) > 1e-6 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestEdgesAreNotNoise(t *testing.T) {
	board := mat.NewDense(90, 90, nil)
	board.Apply(func(i, j int, _ float64) float64 { return float64((i/15 + j/15) % 3) }, board)
	y, psf := observe(board, "box:1", 0)
	for _, y := range []*mat.Dense{y, testkit.Noise(2, 3, 1), mat.NewDense(20, 20, nil)} {
		if got := testkit.Must(sensor.Noise(t.Context(), y, psf)); got != 0 {
			t.Errorf("got %v where there is nothing to tell by", got)
		}
	}
}

func outliers(t *testing.T, y, psf *mat.Dense, workers int) []image.Point {
	return testkit.Must(sensor.Outliers(t.Context(), parallel.NewScheduler(workers), y, 1, psf))
}

func TestOutliersAreFound(t *testing.T) {
	for _, name := range []string{"gaussian:0.6", "gaussian:1.5", "box:5", "disk:3", "motion:9,30", "box:1"} {
		y, psf := observe(camera(), name, 2)
		rows, _ := y.Dims()
		bad := map[image.Point]float64{{20, 20}: 4095, {70, 50}: 4095, {30, 80}: -2000}
		for i := range rows {
			bad[image.Pt(120, i)] = 0
		}
		if name == "gaussian:1.5" { // wide and smooth enough to tell these too
			bad[image.Pt(0, 0)], bad[image.Pt(40, 0)] = 4095, 4095
			for k := range 20 {
				bad[image.Pt(40+k, 100+k)], bad[image.Pt(41+k, 100+k)] = float64(900+100*(k%4)), 1100
			}
		}
		for p, value := range bad {
			y.Set(p.Y, p.X, value)
		}
		if name == "box:1" {
			clear(bad)
		}
		got := outliers(t, y, psf, 1)
		if len(got) != len(bad) || slices.ContainsFunc(got, func(p image.Point) bool { _, ok := bad[p]; return !ok }) {
			t.Errorf("%s: got %d outliers, want %d: %v", name, len(got), len(bad), got)
		}
		if other := outliers(t, changed(y, func(y float64) float64 { return y/1024 + 64 }), psf, 3); !slices.Equal(got, other) {
			t.Errorf("%s: other units and workers gave %v", name, other)
		}
	}
}

func TestLightIsNoOutlier(t *testing.T) {
	chance := rand.New(rand.NewPCG(3, 3))
	stars := mat.NewDense(120, 120, nil)
	for range 60 {
		stars.Set(chance.IntN(120), chance.IntN(120), math.Pow(10, 1+5*chance.Float64()))
	}
	photons := func(gain float64) func(float64) float64 {
		source := rand.NewPCG(3, 4) // its own, as the order of the cases varies
		return func(y float64) float64 { return distuv.Poisson{Lambda: gain*y + 0.05, Src: source}.Rand() }
	}
	for _, name := range []string{"gaussian:0.6", "gaussian:1.5", "box:2", "box:5", "disk:3", "motion:9,0"} {
		for scene, sharp := range map[string]mat.Matrix{"stars": stars, "camera": camera()} {
			y, psf := observe(sharp, name, 0)
			for kind, y := range map[string]*mat.Dense{
				"no noise": y, "rounded": changed(y, math.Round), "photons": changed(y, photons(1)), "few photons": changed(y, photons(0.003)),
			} {
				if got := outliers(t, y, psf, 1); len(got) > 0 {
					t.Errorf("%s, %s, %s: lost %v", name, scene, kind, got)
				}
			}
		}
	}
	y, _ := observe(stars, "gaussian:1.3", 1)
	if got := outliers(t, y, mat.DenseCopyOf(testkit.Must(blur.Gaussian(2))), 1); len(got) > 0 {
		t.Errorf("with too wide a PSF, lost %d pixels", len(got))
	}
}
