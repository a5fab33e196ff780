package imaging_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/chain"
	"example.com/carom/imageio"
	"example.com/carom/imaging"
	"example.com/carom/internal/testkit"
	"example.com/carom/lbps"
)

func photograph(psf string, sigma float64) imaging.Problem {
	sharp := testkit.Must(imageio.Read(testkit.Data("camera.png"), imageio.Options{})).Channels[0].Slice(30, 190, 60, 220)
	p := imaging.Problem{PSF: testkit.Must(blur.Parse(psf))}
	p.Observed = testkit.Must(p.PSF.Simulate(sharp, blur.Free, sigma, rand.New(rand.NewPCG(1, 1))))
	return p
}

func TestTheNoiseIsFound(t *testing.T) {
	testkit.Statistical(t)
	for psf, sigma := range map[string]float64{
		"box:5": 0.5, "gaussian:1.5": 2, "motion:9,30": 8, "disk:3": 1, "gaussian:0.6": 2, "box:2": 1, "box:1": 5,
	} {
		fit := testkit.Must(imaging.Estimate(t.Context(), testkit.WithHoles(photograph(psf, sigma), 997), imaging.Effort{}))
		if math.Abs(fit.Sigma/sigma-1) > 0.15 || fit.PSFError != 0 || fit.Alpha < 0.02 || fit.Alpha > 0.2 {
			t.Errorf("%s with σ = %v gave %+v", psf, sigma, fit)
		}
	}
}

func TestAFewPixelsDoNotSetTheWeights(t *testing.T) {
	testkit.Statistical(t)
	p := photograph("gaussian:1.5", 2)
	plain, noise := p.Observed, rand.New(rand.NewPCG(2, 2))
	want := testkit.Must(imaging.Estimate(t.Context(), p, imaging.Effort{}))
	star := func(i, j int) float64 { return 1e5 * math.Exp(-float64((i-70)*(i-70)+(j-90)*(j-90))/4.5) }
	where := func(spoilt bool, value, y float64) float64 {
		if spoilt {
			return value
		}
		return y
	}
	for name, spoil := range map[string]func(i, j int, y float64) float64{
		"hot pixels":      func(i, j int, y float64) float64 { return where(i%30 == 7 && j%30 == 9, 4095, y) },
		"a star":          func(i, j int, y float64) float64 { return y + star(i, j) + math.Sqrt(star(i, j))*noise.NormFloat64() },
		"a blank corner":  func(i, j int, y float64) float64 { return where(i > j+70, 0, y+100) },
		"saturation":      func(_, _ int, y float64) float64 { return min(y, 190) },
		"scattered holes": func(i, j int, y float64) float64 { return where((i*i+3*j*j+i*j)%7 == 0, math.NaN(), y) },
	} {
		var spoilt mat.Dense
		spoilt.Apply(spoil, plain)
		p.Observed = &spoilt
		got := testkit.Must(imaging.Estimate(t.Context(), p, imaging.Effort{}))
		if math.Abs(got.Sigma/want.Sigma-1) > 0.1 || math.Abs(got.Alpha/want.Alpha-1) > 0.1 || got.PSFError != 0 ||
			(got.BrightStars == 1) != (name == "a star") {
			t.Errorf("%s gave %+v, and the plain picture %+v", name, got, want)
		}
	}
}

func TestTheWeightsSuitTheWholeRange(t *testing.T) {
	y := testkit.Noise(40, 40, 1)
	y.Set(20, 20, 1e9)
	p := imaging.Problem{Observed: y, PSF: testkit.Must(blur.Box(1))}
	fit := testkit.Must(imaging.Estimate(t.Context(), p, imaging.Effort{}))
	p.Sigma, p.Alpha = fit.Sigma, fit.Alpha
	if _, err := imaging.New(p); err != nil || math.Abs(fit.Noise-1) > 0.25 {
		t.Errorf("got %+v and %v", fit, err)
	}
}

func TestTinyPicturesKeepTheirBrightestPixel(t *testing.T) {
	for _, side := range []int{2, 5, 7} {
		y := testkit.Noise(side, side, 1)
		y.Set(side/2, side/2, 1e4)
		fit := testkit.Must(imaging.Estimate(t.Context(), imaging.Problem{Observed: y, PSF: testkit.Must(blur.Box(1))}, imaging.Effort{}))
		if !(fit.Sigma > 0 && fit.Alpha > 0) || fit.BrightStars != 0 {
			t.Errorf("a side of %d gave %+v", side, fit)
		}
	}
}

func TestRoundingErrorsAreNotNoise(t *testing.T) {
	y := testkit.Noise(6, 6, 1)
	y.Scale(1e-12, y)
	y.Set(0, 0, 1)
	fit := testkit.Must(imaging.Estimate(t.Context(), imaging.Problem{Observed: y, PSF: testkit.Must(blur.Box(1))}, imaging.Effort{}))
	if !(fit.Sigma > 1e-4 && fit.Alpha > 0) {
		t.Errorf("got %+v", fit)
	}
}

func TestAWrongPSFIsAllowedFor(t *testing.T) {
	testkit.Statistical(t)
	p := photograph("motion:11,30", 0.5)
	p.PSF = testkit.Must(blur.Motion(12.5, 36))
	if fit := testkit.Must(imaging.Estimate(t.Context(), p, imaging.Effort{})); fit.PSFError == 0 || fit.Sigma < 2*fit.Noise {
		t.Errorf("got %+v", fit)
	}
	p.ExactPSF = true
	if fit := testkit.Must(imaging.Estimate(t.Context(), p, imaging.Effort{})); fit.PSFError != 0 || fit.Sigma != fit.Noise {
		t.Errorf("with ExactPSF, got %+v", fit)
	}
}

func restore(t *testing.T, p imaging.Problem) (imaging.Fit, *chain.Result) {
	fit := testkit.Must(imaging.Estimate(t.Context(), p, imaging.Effort{}))
	p.Sigma, p.Alpha = fit.Sigma, fit.Alpha
	return fit, testkit.Must(chain.Run(t.Context(), lbps.Sampler{Model: testkit.Must(imaging.New(p))},
		chain.Settings{Draws: 150}))
}

func TestUnitsDoNotMatter(t *testing.T) {
	testkit.Statistical(t)
	p := photograph("box:3", 2)
	y := mat.DenseCopyOf(p.Observed).Slice(40, 110, 30, 100)
	p.Observed = y
	wantFit, want := restore(t, p)
	for _, units := range []struct{ scale, offset float64 }{{1.0 / 255, 0}, {1, 30000}, {1e-9, 0}} {
		var scaled mat.Dense
		scaled.Apply(func(_, _ int, y float64) float64 { return y*units.scale + units.offset }, y)
		p.Observed = &scaled
		fit, got := restore(t, p)
		if math.Abs(fit.Sigma/units.scale/wantFit.Sigma-1) > 0.01 || math.Abs(fit.Alpha*units.scale/wantFit.Alpha-1) > 0.01 {
			t.Errorf("%+v gave %+v, and the plain units %+v", units, fit, wantFit)
		}
		for i := range got.Mean {
			got.Mean[i] = (got.Mean[i] - units.offset) / units.scale
		}
		// Rounding sends the chains apart, so they differ as two seeds do.
		noise := math.Sqrt2 * testkit.Distance(want.MCSE, make([]float64, len(want.MCSE)))
		if d := testkit.Distance(got.Mean, want.Mean); d > 1.3*noise {
			t.Errorf("%+v: the means are %.3f apart, where chance gives %.3f", units, d, noise)
		}
	}
}

func TestFeaturelessImagesGiveFiniteResults(t *testing.T) {
	testkit.Statistical(t)
	for name, value := range map[string]func(i, j int, _ float64) float64{
		"zeros":    func(int, int, float64) float64 { return 0 },
		"constant": func(int, int, float64) float64 { return 77 },
		"a step":   func(_, j int, _ float64) float64 { return float64(j/12) * 255 },
	} {
		y := mat.NewDense(9, 24, nil)
		y.Apply(value, y)
		_, r := restore(t, imaging.Problem{Observed: y, PSF: testkit.Must(blur.Box(3))})
		if !(math.Abs(r.Mean[0]-y.At(0, 0)) < 5*r.SD[0] && r.SD[0] < 50) {
			t.Errorf("%s: the first pixel is %v ± %v", name, r.Mean[0], r.SD[0])
		}
	}
}

// Here the spectrum settles sigma and the weight is given, so only the search for the least residual looks at the time.
func TestAFitThatWasCutShortSaysSo(t *testing.T) {
	p := photograph("motion:11,30", 0.5)
	p.PSF, p.Alpha, p.Positive = testkit.Must(blur.Motion(12.5, 36)), 0.1, true
	stop := make(chan struct{})
	close(stop)
	whole := testkit.Must(imaging.Estimate(t.Context(), p, imaging.Effort{}))
	if cut := testkit.Must(imaging.Estimate(t.Context(), p, imaging.Effort{Stop: stop})); cut.Complete || !whole.Complete {
		t.Errorf("got %+v when stopped, and %+v otherwise", cut, whole)
	}
}
