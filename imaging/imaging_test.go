package imaging_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/chain"
	"example.com/carom/imaging"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/testkit"
	"example.com/carom/lbps"
	"example.com/carom/zigzag"
)

func exactSamplers(p imaging.Problem, tile int) []chain.Sampler {
	posterior := testkit.Must(imaging.New(p))
	return []chain.Sampler{lbps.Sampler{Model: posterior, Tile: tile}, zigzag.Sampler{Model: posterior, Tile: tile}}
}

func TestThreePixelsAgainstQuadrature(t *testing.T) {
	testkit.Statistical(t)
	p := imaging.Problem{
		Observed: mat.NewDense(1, 3, []float64{0, 3, 1}), Boundary: blur.Periodic, Sigma: 1, Alpha: 0.9,
		PSF: testkit.Must(blur.NewPSF(mat.NewDense(1, 2, []float64{1, 3}))),
	}
	truth := testkit.Integrate(func(x []float64) (energy float64) {
		for j, y := range []float64{0, 3, 1} {
			r := 0.75*x[j] + 0.25*x[(j+1)%3] - y
			energy += r * r / 2
		}
		return energy + 0.9*(math.Abs(x[1]-x[0])+math.Abs(x[2]-x[1]))
	}, []float64{-6, -6, -6}, []float64{9, 9, 9}, 250)
	heavier := p
	heavier.Alpha *= 1.05
	for i, sampler := range exactSamplers(p, 0) {
		if err := truth.Check(t, sampler, 100000); err != nil {
			t.Errorf("%T: %v", sampler, err)
		}
		if truth.Check(t, exactSamplers(heavier, 0)[i], 100000) == nil {
			t.Errorf("%T: an alpha 5%% too large went unnoticed", sampler)
		}
	}
}

// againstOrdinaryFactors holds some samplers, and their control variates, against the same model built as a graph.
func againstOrdinaryFactors(t *testing.T, p imaging.Problem, draws int, samplers ...chain.Sampler) (errs []error) {
	graph, frame := testkit.OrdinaryGraph(p)
	// Any rough moments serve to centre the statistics of both.
	centre := testkit.Must(chain.Run(t.Context(), samplers[0], chain.Settings{Draws: 500}))
	discrepancy := testkit.Truth{Mean: centre.Mean, SD: centre.SD}.Discrepancy
	want := testkit.Measure(t, testkit.Begin(t, lbps.Sampler{Model: graph}), draws/2,
		func(dst []float64, d engine.Draw) []float64 {
			var framed engine.Draw
			for _, i := range frame {
				framed.Values = append(framed.Values, d.Values[i])
			}
			return discrepancy(dst, framed)
		})
	for _, sampler := range samplers {
		errs = append(errs, testkit.Measure(t, testkit.Begin(t, sampler), draws, discrepancy).Against(want))
	}
	return errs
}

func TestPixelGraphAgainstOrdinaryFactors(t *testing.T) {
	testkit.Statistical(t)
	for _, boundary := range []blur.Boundary{blur.Free, blur.Periodic} {
		p := testkit.WithHoles(testkit.Scene(6, 9, testkit.RoughPSF(2, 3), boundary, 1, 0.6), 19)
		errs := againstOrdinaryFactors(t, p, 16000, append(exactSamplers(p, 0), exactSamplers(p, 4)...)...)
		if err := errors.Join(errs...); err != nil {
			t.Errorf("%v: %v", boundary, err)
		}
	}
}

func TestEveryTermAgainstOrdinaryFactors(t *testing.T) {
	testkit.Statistical(t)
	plain := testkit.Scene(3, 4, testkit.RoughPSF(2, 2), blur.Free, 1, 0.6)
	for _, variant := range testkit.Variants[1:] {
		t.Run(variant.Name, func(t *testing.T) {
			t.Parallel()
			p, stronger := variant.Of(plain), plain
			stronger.Alpha *= 1.2
			errs := againstOrdinaryFactors(t, p, 12000, append(exactSamplers(p, 0), exactSamplers(variant.Of(stronger), 0)[0])...)
			if err := errors.Join(errs[:2]...); err != nil {
				t.Error(err)
			}
			if errs[2] == nil {
				t.Error("weights 20% too large went unnoticed")
			}
		})
	}
}

func TestWorkersDoNotChangeTheResult(t *testing.T) {
	p := testkit.WithHoles(testkit.Scene(70, 75, testkit.RoughPSF(3, 4), blur.Free, 2, 0.5), 41)
	testkit.EachPath(t, func(t *testing.T) {
		for _, sampler := range exactSamplers(p, 24) {
			var want []float64
			for _, workers := range []int{1, 2, 5} {
				r := testkit.Must(chain.Run(t.Context(), sampler, chain.Settings{Draws: 4, Seed: 3, Workers: workers}))
				got := slices.Concat(r.Mean, r.SD, r.MCSE)
				if want == nil {
					want = got
				} else if !slices.Equal(got, want) {
					t.Errorf("%T: %d workers differ from one", sampler, workers)
				}
			}
		}
	})
}

func TestEpochsAllocateNothing(t *testing.T) {
	samplers := exactSamplers(testkit.WithHoles(testkit.Scene(20, 40, testkit.RoughPSF(3, 4), blur.Free, 2, 0.5), 41), 16)
	everything := testkit.Variants[len(testkit.Variants)-1]
	samplers = append(samplers, exactSamplers(everything.Of(testkit.Scene(9, 12, testkit.RoughPSF(3, 4), blur.Free, 2, 0.5)), 16)...)
	field := testkit.Field(12)
	for _, sampler := range append(samplers, lbps.Sampler{Model: field, Tile: 40}, zigzag.Sampler{Model: field, Tile: 40}) {
		process, ctx := testkit.Begin(t, sampler), t.Context()
		if n := testing.AllocsPerRun(20, func() { testkit.Must(process.Step(ctx)) }); n != 0 {
			t.Errorf("%T makes %v allocations an epoch", sampler, n)
		}
	}
}

func TestBadProblemsAreRefused(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for _, c := range []struct {
		y            []float64
		sigma, alpha float64
		want         string
	}{
		{[]float64{nan, nan}, 1, 1, "no observations"},
		{[]float64{1, inf}, 1, 1, "row 0, column 1"},
		{[]float64{1, 2}, -1, 1, "sigma is -1"},
		{[]float64{1, 2}, nan, 1, "sigma is NaN"},
		{[]float64{1, 2}, 1, inf, "alpha is +Inf"},
		{[]float64{1, 2}, 1e-9, 1, "too small to resolve"},
		{[]float64{1, 2}, 1, 1e9, "too large to resolve"},
	} {
		_, err := imaging.New(imaging.Problem{
			Observed: mat.NewDense(1, 2, c.y),
			PSF:      testkit.RoughPSF(1, 1),
			Sigma:    c.sigma,
			Alpha:    c.alpha,
		})
		if !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("got %v, want an error with %q", err, c.want)
		}
	}
}

func TestMisuseIsAnErrorAndNotAPanic(t *testing.T) {
	good := testkit.Scene(4, 4, testkit.RoughPSF(2, 2), blur.Free, 1, 0.5)
	for want, spoil := range map[string]func(*imaging.Problem){
		"no pixels": func(p *imaging.Problem) { p.Observed = new(mat.Dense) },
		"and PSF":   func(p *imaging.Problem) { p.PSF = new(blur.PSF) },
		"boundary":  func(p *imaging.Problem) { p.Boundary = 7 },
		"Controls":  func(p *imaging.Problem) { p.Controls = 9 },
	} {
		p := good
		spoil(&p)
		if _, err := imaging.New(p); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	_, sampling := chain.Run(t.Context(), lbps.Sampler{Model: new(imaging.Posterior)}, chain.Settings{})
	_, searching := (*imaging.Posterior)(nil).Mode(t.Context(), imaging.Effort{})
	_, estimating := imaging.Estimate(t.Context(), good, imaging.Effort{Workers: -1})
	_, simulating := good.PSF.Simulate(good.Observed, blur.Free, 1, nil)
	if errs := []error{sampling, searching, estimating, simulating}; slices.Contains(errs, nil) {
		t.Errorf("the errors are %v", errs)
	}
}

// The blur removes some frequencies wholly, and the prior leaves them about 1/α wide.
func TestAVeryWeakPriorDoesNotDiverge(t *testing.T) {
	for _, alpha := range []float64{2e-6, 2e-5} {
		p := imaging.Problem{
			Observed: testkit.Noise(15, 15, 1), PSF: testkit.Must(blur.Box(5)), Boundary: blur.Periodic, Sigma: 1, Alpha: alpha,
		}
		for _, sampler := range exactSamplers(p, 0) {
			r, err := chain.Run(t.Context(), sampler, chain.Settings{Draws: 4, Time: time.Second})
			if err != nil {
				t.Fatalf("%T with α = %g: %v", sampler, alpha, err)
			}
			if size := math.Sqrt(testkit.MeanSquare(r.Last)); !(size < 3/alpha) {
				t.Errorf("%T with α = %g: a draw has the size %g", sampler, alpha, size)
			}
		}
	}
}
