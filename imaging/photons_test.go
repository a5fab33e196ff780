package imaging_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/carom/blur"
	"example.com/carom/chain"
	"example.com/carom/imaging"
	"example.com/carom/internal/testkit"
	"example.com/carom/lbps"
	"example.com/carom/zigzag"
)

func bouncy(p imaging.Problem) chain.Sampler {
	return lbps.Sampler{Model: testkit.Must(imaging.New(p))}
}

func TestWallsAndPhotonsAgainstQuadrature(t *testing.T) {
	testkit.Statistical(t)
	photons := func(mean, count float64) float64 { return mean - count*math.Log(mean) }
	for name, c := range map[string]struct {
		y       []float64
		problem imaging.Problem
		term    func(blurred, y float64) float64
		fault   func(*imaging.Problem)
	}{
		"a wall": {
			[]float64{-1, 2}, imaging.Problem{Sigma: 1, Positive: true},
			func(m, y float64) float64 { return (m - y) * (m - y) / 2 }, func(p *imaging.Problem) { p.Sigma *= 1.05 },
		},
		"counts with no background": {
			[]float64{0, 3}, imaging.Problem{Noise: imaging.Poisson}, photons, func(p *imaging.Problem) { p.Gain = 1.05 },
		},
		"an exposure map": {
			[]float64{1, 14}, imaging.Problem{Noise: imaging.Poisson, ReadNoise: 1, Background: 0.3, Maps: imaging.Maps{Exposure: mat.NewDense(1, 2, []float64{0.5, 4})}},
			func(m, y float64) float64 { return photons(map[float64]float64{1: 0.5, 14: 4}[y]*(m+0.3)+1, y+1) },
			func(p *imaging.Problem) { p.Maps.Exposure = mat.NewDense(1, 2, []float64{0.5, 4.2}) },
		},
		"a flat field at a wall": {
			[]float64{-1, 2}, imaging.Problem{Sigma: 1, Positive: true, Background: 0.3, Maps: imaging.Maps{Exposure: mat.NewDense(1, 2, []float64{0.5, 2})}},
			func(m, y float64) float64 { return math.Pow(map[float64]float64{-1: 0.5, 2: 2}[y]*(m+0.3)-y, 2) / 2 }, func(p *imaging.Problem) { p.Sigma *= 1.05 },
		},
		"a camera": {
			[]float64{97, 103.3}, imaging.Problem{Noise: imaging.Poisson, Gain: 0.8, Offset: 100, ReadNoise: 1.2, Background: 0.3},
			func(m, y float64) float64 { return photons((m+0.3)/0.8+2.25, max(0, (y-100)/0.8+2.25)) }, func(p *imaging.Problem) { p.Gain *= 1.05 },
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := c.problem
			p.Observed, p.Boundary, p.Alpha = mat.NewDense(1, 2, c.y), blur.Periodic, 0.3
			p.PSF = testkit.Must(blur.NewPSF(mat.NewDense(1, 2, []float64{1, 3})))
			truth := testkit.Integrate(func(x []float64) float64 {
				return c.term(0.75*x[0]+0.25*x[1], c.y[0]) + c.term(0.75*x[1]+0.25*x[0], c.y[1]) + 0.3*math.Abs(x[1]-x[0])
			}, []float64{0, 0}, []float64{25, 25}, 2500)
			if err := truth.Check(t, bouncy(p), 400000); err != nil {
				t.Error(err)
			}
			if c.fault(&p); truth.Check(t, bouncy(p), 400000) == nil {
				t.Error("a fault of 5% went unnoticed")
			}
		})
	}
}

func TestPhotonsKeepTheirLightAndStayPositive(t *testing.T) {
	testkit.Statistical(t)
	for _, flux := range []float64{300, 3e7} {
		p := testkit.Photons(42, 45, testkit.Must(blur.Gaussian(0.8)), blur.Periodic, flux)
		p.Maps.Alpha = nil
		r := testkit.Must(chain.Run(t.Context(), bouncy(adapt(t, p)[0]), chain.Settings{Draws: 60}))
		if least := min(floats.Min(r.Mean), floats.Min(r.Quantile(0.001)), floats.Min(r.Last)); least < 0 {
			t.Errorf("at a flux of %g, a value is %g", flux, least)
		}
		if share := floats.Sum(r.Mean) / mat.Sum(p.Observed); math.Abs(share-1) > 0.03 {
			t.Errorf("at a flux of %g, the mean holds %.3f of the light", flux, share)
		}
	}
}

func TestZigZagRefusesWalls(t *testing.T) {
	model := testkit.Must(imaging.New(testkit.Photons(8, 8, testkit.RoughPSF(2, 2), blur.Free, 10)))
	if _, err := chain.Run(t.Context(), zigzag.Sampler{Model: model}, chain.Settings{Draws: 2}); !strings.Contains(fmt.Sprint(err), "use lbps") {
		t.Errorf("got %v", err)
	}
}

func TestAWrongPSFShowsInPhotons(t *testing.T) {
	testkit.Statistical(t)
	for _, gain := range []float64{0.002, 5} {
		p, source := photograph("motion:11,30", 0), rand.NewPCG(1, 1)
		var counts mat.Dense
		counts.Apply(func(_, _ int, y float64) float64 { return gain * distuv.Poisson{Lambda: y / gain, Src: source}.Rand() }, p.Observed)
		p.Observed, p.Noise, p.Gain = &counts, imaging.Poisson, gain
		right := testkit.Must(imaging.Estimate(t.Context(), p, imaging.Effort{}))
		p.PSF = testkit.Must(blur.Motion(12.5, 36))
		wrong := testkit.Must(imaging.Estimate(t.Context(), p, imaging.Effort{}))
		if right.PSFError != 0 || gain < 1 && wrong.PSFError == 0 {
			t.Errorf("at a gain of %g, the right PSF is off by %g, and a wrong one by %g", gain, right.PSFError, wrong.PSFError)
		}
	}
}

func TestWallsRaiseSigmaToWhatNoPictureExplains(t *testing.T) {
	sharp := mat.NewDense(40, 40, nil)
	for k := range 9 {
		sharp.Set(6+k/3*13, 7+k%3*12, 1e4)
	}
	narrow, wide := testkit.Must(blur.Gaussian(1.5)), testkit.Must(blur.Gaussian(2))
	p := imaging.Problem{
		Observed: testkit.Must(narrow.Simulate(sharp, blur.Periodic, 1, rand.New(rand.NewPCG(1, 1)))),
		PSF:      narrow, Boundary: blur.Periodic, Positive: true,
	}
	if fit := testkit.Must(imaging.Estimate(t.Context(), p, imaging.Effort{})); fit.PSFError != 0 || fit.Sigma > 1.5 {
		t.Errorf("the right PSF gives %+v", fit)
	}
	for _, psf := range []*blur.PSF{narrow, testkit.Must(blur.Moffat(3, 3, 21))} {
		sunken := imaging.Problem{
			Observed: testkit.Must(psf.Simulate(sharp, blur.Periodic, 1, rand.New(rand.NewPCG(1, 1)))),
			PSF:      psf, Boundary: blur.Periodic, Positive: true, Background: 3,
		}
		if fit := testkit.Must(imaging.Estimate(t.Context(), sunken, imaging.Effort{})); fit.PSFError != 0 || fit.Sigma > 1.5 {
			t.Errorf("the right PSF, with too high a background, gives %+v", fit)
		}
	}
	// A point is the best that the wider PSF can do.
	best := testkit.Must(wide.Apply(sharp, blur.Periodic)).RawMatrix().Data
	y := p.Observed.(*mat.Dense).RawMatrix().Data
	floats.Scale(floats.Dot(best, y)/floats.Dot(best, best), best)
	p.PSF = wide
	fit, want := testkit.Must(imaging.Estimate(t.Context(), p, imaging.Effort{})), testkit.Distance(best, y)
	if fit.PSFError == 0 || math.Abs(fit.Sigma/want-1) > 0.1 {
		t.Errorf("too wide a PSF gives %+v, want a sigma of %g", fit, want)
	}
}

func TestBadPhotonsAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(*imaging.Problem){
		"no sigma":         func(p *imaging.Problem) { p.Sigma = 1 },
		"gain is -1":       func(p *imaging.Problem) { p.Gain = -1 },
		"background is -1": func(p *imaging.Problem) { p.Background = -1 },
		"read-noise is -1": func(p *imaging.Problem) { p.ReadNoise = -1 },
		"check the gain":   func(p *imaging.Problem) { p.Gain = 1e-9 },
		"belong to":        func(p *imaging.Problem) { p.Noise, p.Sigma, p.Gain = imaging.Gaussian, 1, 2 },
		"negative weights": func(p *imaging.Problem) { p.PSF = testkit.Must(blur.NewPSF(mat.NewDense(1, 2, []float64{-1, 3}))) },
	} {
		p := testkit.Photons(5, 5, testkit.RoughPSF(2, 2), blur.Free, 9)
		spoil(&p)
		if _, err := imaging.New(p); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// onSky returns a picture's problem, under a Gaussian PSF and on a known sky.
func onSky(sharp *mat.Dense, sky float64) imaging.Problem {
	psf, source := testkit.Must(blur.Gaussian(1.5)), rand.NewPCG(1, 1)
	y := testkit.Must(psf.Apply(sharp, blur.Periodic))
	y.Apply(func(_, _ int, x float64) float64 { return distuv.Poisson{Lambda: max(0, x) + sky, Src: source}.Rand() }, y)
	return imaging.Problem{Observed: y, PSF: psf, Boundary: blur.Periodic, Noise: imaging.Poisson, Background: sky}
}

func TestFaintStarsAreNotErased(t *testing.T) {
	testkit.Statistical(t)
	const flux, noise = 600, 75 // in an aperture, on a sky of 200
	sharp := mat.NewDense(60, 60, nil)
	for k := range 9 {
		sharp.Set(10+k/3*20, 10+k%3*20, flux)
	}
	mean := mat.NewDense(60, 60, sample(t, adapt(t, onSky(sharp, 200))[0], 1, 60).Mean)
	for k := range 9 {
		if sum := mat.Sum(mean.Slice(8+k/3*20, 13+k/3*20, 8+k%3*20, 13+k%3*20)); math.Abs(sum-flux) > 4*noise {
			t.Errorf("star %d has the flux %.0f", k, sum)
		}
	}
}

func TestADimFieldGainsNoLight(t *testing.T) {
	testkit.Statistical(t)
	p := onSky(mat.NewDense(64, 64, slices.Repeat([]float64{1.5}, 64*64)), 0)
	if got, want := floats.Sum(sample(t, adapt(t, p)[0], 1, 100).Mean), mat.Sum(p.Observed); math.Abs(got-want) > 3*math.Sqrt(want) {
		t.Errorf("the mean holds %.0f photons, of %.0f", got, want)
	}
}
