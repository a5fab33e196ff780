package imaging_test

import (
	"context"
	"errors"
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/carom/blur"
	"example.com/carom/imageio"
	"example.com/carom/imaging"
	"example.com/carom/internal/estimate/sensor"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/testkit"
)

var (
	seeing        = testkit.Must(blur.Gaussian(1.5))
	gainAndOffset = imaging.Unknowns{Gain: true, Offset: true, ReadNoise: true}
)

func mapped(m mat.Matrix, f func(i, j int, x float64) float64) *mat.Dense {
	var result mat.Dense
	result.Apply(f, m)
	return &result
}

// portrait is the mean photons of a photograph.
func portrait(peak float64) *mat.Dense {
	sharp := testkit.Must(imageio.Read(testkit.Data("camera.png"), imageio.Options{})).Channels[0]
	return mapped(testkit.Must(seeing.Apply(sharp, blur.Free)), func(_, _ int, x float64) float64 { return peak * x / 255 })
}

// starField is the mean photons of stars of up to some flux.
func starField(sky, flux float64) *mat.Dense {
	source := rand.New(rand.NewPCG(3, 4))
	sharp := mapped(mat.NewDense(256, 256, nil), func(_, _ int, _ float64) float64 {
		if source.IntN(400) == 0 {
			return sky + flux*math.Pow(source.Float64(), 3)
		}
		return sky
	})
	return testkit.Must(seeing.Apply(sharp, blur.Free))
}

func record(light *mat.Dense, c imaging.Camera) *mat.Dense {
	source := rand.New(rand.NewPCG(5, 6))
	return mapped(light, func(_, _ int, mean float64) float64 {
		return c.Offset + c.Gain*distuv.Poisson{Lambda: max(mean, 1e-9), Src: source}.Rand() + c.ReadNoise*source.NormFloat64()
	})
}

func counted(y *mat.Dense, known imaging.Camera) imaging.Problem {
	return imaging.Problem{Observed: y, PSF: seeing, Noise: imaging.Poisson, Gain: known.Gain, Offset: known.Offset, ReadNoise: known.ReadNoise}
}

// checkCamera holds the gain to 10%, which is four standard errors for these pictures, and the
// noise's variance to 20% at the darkest pixel, where the line is extrapolated.
func checkCamera(t *testing.T, got, want imaging.Camera, darkest float64) {
	t.Helper()
	variance := func(c imaging.Camera) float64 {
		return c.Gain*(want.Offset+want.Gain*darkest-c.Offset) + c.ReadNoise*c.ReadNoise
	}
	if math.Abs(got.Gain/want.Gain-1) > 0.1 || math.Abs(variance(got)-variance(want)) > 0.2*(variance(want)+want.Gain*want.Gain) {
		t.Errorf("got %+v, want the noise of %+v", got, want)
	}
	if got.Offset > want.Offset+want.Gain*darkest+math.Sqrt(variance(want))/4 {
		t.Errorf("the offset %g is above the darkest mean", got.Offset)
	}
}

func TestCamerasAreFound(t *testing.T) {
	for name, c := range map[string]struct {
		light  *mat.Dense
		camera imaging.Camera
	}{
		"a dim portrait":    {portrait(30), imaging.Camera{Gain: 0.46, Offset: 100, ReadNoise: 0.7}},
		"a bright portrait": {portrait(2000), imaging.Camera{Gain: 12, Offset: -3000, ReadNoise: 40}},
		"small units":       {portrait(300), imaging.Camera{Gain: 2e-17, Offset: 1e-14, ReadNoise: 5e-17}},
		"stars on a sky":    {starField(20, 30000), imaging.Camera{Gain: 2.5, Offset: 32768, ReadNoise: 8}},
		"mostly zeros":      {starField(0.05, 100), imaging.Camera{Gain: 1}},
	} {
		y := record(c.light, c.camera)
		for _, unknown := range []imaging.Unknowns{
			gainAndOffset, {Gain: true, Offset: true}, {Gain: true, ReadNoise: true}, {Gain: true}, {Offset: true, ReadNoise: true}, {Offset: true},
		} {
			t.Run(fmt.Sprintf("%s %+v", name, unknown), func(t *testing.T) {
				got, err := imaging.EstimateCamera(t.Context(), []imaging.Problem{counted(y, c.camera)}, unknown, imaging.Effort{})
				if err != nil {
					t.Fatal(err)
				}
				checkCamera(t, got, c.camera, mat.Min(c.light))
				if name == "mostly zeros" && got != c.camera {
					t.Errorf("got %+v for plain counts", got)
				}
			})
		}
	}
}

func TestFlawsDoNotSwayTheCamera(t *testing.T) {
	camera, light := imaging.Camera{Gain: 3, Offset: 200, ReadNoise: 5}, portrait(400)
	y, source := record(light, camera), rand.New(rand.NewPCG(7, 8))
	where := func(flawed func(i, j int, y float64) bool, value float64) []*mat.Dense {
		return []*mat.Dense{mapped(y, func(i, j int, y float64) float64 {
			if flawed(i, j, y) {
				return value
			}
			return y
		})}
	}
	bright := func(_, _ int, y float64) bool { return y >= 1100 }
	for name, colours := range map[string][]*mat.Dense{
		"hot pixels":        where(func(_, _ int, _ float64) bool { return source.IntN(300) == 0 }, 4000),
		"scattered gaps":    where(func(_, _ int, _ float64) bool { return source.IntN(10) == 0 }, math.NaN()),
		"a filled border":   where(func(i, j int, _ float64) bool { return i+j < 90 }, 0),
		"clipped":           where(bright, 1100),
		"masked saturation": where(bright, math.NaN()),
		"colours":           {y, record(portrait(60), camera), mapped(y, func(_, _ int, _ float64) float64 { return 0 })},
	} {
		t.Run(name, func(t *testing.T) {
			var problems []imaging.Problem
			for _, y := range colours {
				problems = append(problems, counted(y, imaging.Camera{}))
			}
			got, err := imaging.EstimateCamera(t.Context(), problems, gainAndOffset, imaging.Effort{Workers: 1})
			if err != nil {
				t.Fatal(err)
			}
			checkCamera(t, got, camera, mat.Min(light))
			if again, _ := imaging.EstimateCamera(t.Context(), problems, gainAndOffset, imaging.Effort{Workers: 3}); again != got {
				t.Errorf("one worker found %+v, and three %+v", got, again)
			}
		})
	}
}

func TestCamerasThatDoNotShowAreRefused(t *testing.T) {
	camera, light := imaging.Camera{Gain: 3, Offset: 200}, portrait(400)
	y, white := record(light, camera), testkit.Noise(light.RawMatrix().Rows, light.RawMatrix().Cols, 1)
	noisy := func(sd func(x float64) float64) *mat.Dense {
		return mapped(light, func(i, j int, x float64) float64 { return x + sd(x)*white.At(i, j) })
	}
	for name, c := range map[string]struct {
		problem imaging.Problem
		unknown imaging.Unknowns
		want    error
	}{
		"flat":         {counted(record(starField(50, 0), camera), camera), gainAndOffset, sensor.ErrNoRange},
		"constant":     {counted(mat.NewDense(40, 40, nil), camera), gainAndOffset, sensor.ErrNoRange},
		"tiny":         {counted(testkit.Noise(3, 50, 1), camera), gainAndOffset, sensor.ErrNoRange},
		"Gaussian":     {counted(noisy(func(float64) float64 { return 4 }), camera), gainAndOffset, sensor.ErrEvenNoise},
		"speckle":      {counted(noisy(func(x float64) float64 { return x / 20 }), camera), gainAndOffset, sensor.ErrNotLinear},
		"wrong gain":   {counted(y, imaging.Camera{}), imaging.Unknowns{Offset: true}, sensor.ErrGain},
		"wrong offset": {counted(y, imaging.Camera{}), imaging.Unknowns{Gain: true, ReadNoise: true}, sensor.ErrOffset},
		"wrong read":   {counted(y, imaging.Camera{ReadNoise: 30}), imaging.Unknowns{Gain: true, Offset: true}, sensor.ErrDarkerThan},
	} {
		if got, err := imaging.EstimateCamera(t.Context(), []imaging.Problem{c.problem}, c.unknown, imaging.Effort{}); !errors.Is(err, c.want) {
			t.Errorf("%s: got %+v and %v, want %v", name, got, err, c.want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := imaging.EstimateCamera(ctx, []imaging.Problem{counted(y, camera)}, gainAndOffset, imaging.Effort{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after a cancellation", err)
	}
}

func TestOnlyPhotonsLookLikeThem(t *testing.T) {
	none := func(_, _ int) float64 { return 0 }
	for _, light := range []*mat.Dense{portrait(300), starField(1, 3000)} {
		white := testkit.Noise(light.RawMatrix().Rows, light.RawMatrix().Cols, 1)
		for y, want := range map[*mat.Dense]bool{
			record(light, imaging.Camera{Gain: 2, Offset: 100, ReadNoise: 2}):                                  true,
			mapped(light, func(i, j int, x float64) float64 { return x + white.At(i, j)/10 }):                  false,
			mapped(light, func(i, j int, x float64) float64 { return max(0, math.Round(x+8*white.At(i, j))) }): false,
		} {
			colours := []sensor.Shot{{Observed: y, PSF: mat.DenseCopyOf(seeing), ReadNoise: none, Background: none}}
			if got, err := sensor.LooksLikePhotons(t.Context(), parallel.NewScheduler(1), colours); got != want || err != nil {
				t.Errorf("got %v and %v, want %v", got, err, want)
			}
		}
	}
}

func TestSinglePhotonsAreNotOutliers(t *testing.T) {
	for _, read := range []float64{0, 1} {
		camera := imaging.Camera{Gain: 40, Offset: 100, ReadNoise: read}
		y := record(starField(0.02, 0), camera)
		y.Set(70, 50, 100+30*camera.Gain)
		got := testkit.Must(imaging.Outliers(t.Context(), counted(y, camera), imaging.Effort{}))
		if !slices.Equal(got, []image.Point{{50, 70}}) {
			t.Errorf("with a read noise of %g, there are %d outliers, want the hot pixel alone", read, len(got))
		}
	}
}
