package restore

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/carom/blur"
	"example.com/carom/imageio"
	"example.com/carom/imaging"
	"example.com/carom/internal/problem"
	"example.com/carom/internal/testkit"
)

func frameOf(rows, cols int) frame {
	return (&Fit{Observed: grey(mat.NewDense(rows, cols, nil))}).frame()
}

func grey(m *mat.Dense) *imageio.Image { return &imageio.Image{Channels: []*mat.Dense{m}} }

func TestPoorFitsAreNamed(t *testing.T) {
	for want, change := range map[Kind]func(i, j int, z float64) float64{
		"":                 func(_, _ int, z float64) float64 { return z },
		ResidualsOverSigma: func(_, _ int, z float64) float64 { return 1.5 * z },
		ResidualsPatterned: func(i, _ int, z float64) float64 { return 0.7*z + math.Sin(float64(i)/5) },
		PixelsMisfit:       func(i, j int, z float64) float64 { return z + 10*float64(max(0, 1-i-j)) },
	} {
		residuals := testkit.Noise(80, 80, 1)
		residuals.Apply(change, residuals)
		if got := frameOf(80, 80).misfit(residuals, Gaussian); got.Kind != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestALocalFaultIsNotBlamedOnSigma(t *testing.T) {
	residuals := testkit.Noise(80, 80, 1)
	residuals.Set(30, 50, 2000)
	residuals.Set(30, 51, 900)
	if got := frameOf(80, 80).misfit(residuals, Gaussian); got.Kind != PixelsMisfit || got.Count != 2 || got.At != (Place{Row: 30, Col: 50}) {
		t.Errorf("got %q", got)
	}
}

func TestFewPhotonsFitAndAWrongGainDoesNot(t *testing.T) {
	for _, c := range []struct {
		light, gain float64
		want        Kind
	}{{0.05, 1, ""}, {3, 1, ""}, {0.005, 1, ""}, {3, 2, ResidualsOverPhotons}, {50, 0.25, ResidualsUnderPhotons}} {
		sky, source := mat.NewDense(100, 100, slices.Repeat([]float64{c.light}, 10000)), rand.NewPCG(1, 1)
		var y mat.Dense
		y.Apply(func(_, _ int, x float64) float64 {
			return c.gain * distuv.Poisson{Lambda: x / c.gain, Src: source}.Rand()
		}, sky)
		p := problem.Of(imaging.Problem{PSF: testkit.Must(blur.Box(1)), Noise: imaging.Poisson, Gain: 1})
		if got := frameOf(100, 100).misfit(residualsOf(*p, &y, sky), Poisson); got.Kind != c.want {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}

func adaptiveResult(fr frame, regions ...Interval) *Result {
	return &Result{Fit: &Fit{Model: Model{Prior: Adaptive, Positive: true}}, Regions: regions, summariser: &summariser{views: &views{frame: fr}}}
}

func TestASmallRegionOnAGlowIsWarnedOf(t *testing.T) {
	for name, c := range map[string]struct {
		volume           bool
		glow, area, mean float64
		regions          int
	}{
		"a bead on a glow": {true, 2, 113, 8, 1},
		"a bead on zero":   {true, 0.05, 113, 6, 0},
		"a wide region":    {true, 2, 900, 8, 0},
		"the glow alone":   {true, 2, 113, 2.1, 0},
		"a flat picture":   {false, 2, 113, 8, 0},
	} {
		r := adaptiveResult(frame{bin: 1, volume: c.volume}, Interval{Area: c.area, Mean: c.mean, SD: 0.3})
		if w := r.onGlow([]float64{c.glow, 500, c.glow}); w.Count != c.regions {
			t.Errorf("%s: %q", name, w)
		}
	}
}

func TestAStarUnderMissingPixelsIsWarnedOf(t *testing.T) {
	for name, c := range map[string]struct{ missing, upsample, regions int }{
		"its core":            {5, 1, 1},
		"its core, upsampled": {5, 2, 1},
		"a pixel beside it":   {4, 1, 0},
	} {
		signal, n := make([]float64, 2*3), c.upsample
		signal[c.missing] = math.NaN()
		r := adaptiveResult(frame{shape: imageio.Shape{Rows: 2 * n, Cols: 3 * n, Channels: 1}, bin: n}, Interval{Mean: 1})
		r.Signal, r.answerer = grey(mat.NewDense(2, 3, signal)), &answerer{apertures: []aperture{Region{Box: imageio.Box{Rows: 2 * n, Cols: 3 * n}}.in(r.shape, 0)}}
		mean := make([]float64, 6*n*n)
		mean[len(mean)-1] = float64(len(mean))
		if w := r.unseen(mean); w.Count != c.regions {
			t.Errorf("%s: %q", name, w)
		}
	}
}
