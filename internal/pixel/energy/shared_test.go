package energy_test

import (
	"context"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"example.com/carom/auto"
	"example.com/carom/blur"
	"example.com/carom/chain"
	"example.com/carom/hmc"
	"example.com/carom/imaging"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/forward"
	"example.com/carom/internal/pixel/grid"
	"example.com/carom/internal/pixel/leapfrog"
	"example.com/carom/internal/pixel/likelihood"
	"example.com/carom/internal/pixel/precondition"
	"example.com/carom/internal/pixel/prior"
	"example.com/carom/internal/pixel/tiles"
	"example.com/carom/internal/testkit"
	"example.com/carom/lbps"
)

func sizeOf(psf *blur.PSF) box.Point {
	depth, height, width := psf.Size()
	return box.Pt(width, height, depth)
}

// padded returns the same problem with zeros round its PSF, which give it the grid of a larger one.
func padded(p imaging.Problem, size box.Point) imaging.Problem {
	own, weights := sizeOf(p.PSF), make([]float64, size.Count())
	corner := box.Pt(size.X/2-own.X/2, size.Y/2-own.Y/2, size.Z/2-own.Z/2)
	for tap := range box.Sized(own).Points {
		weights[size.Index(tap.Add(corner))] = p.PSF.At(tap.Z*own.Y+tap.Y, tap.X)
	}
	p.PSF = testkit.Must(blur.NewVolumePSF(mat.NewDense(size.Z*size.Y, size.X, weights), size.Z))
	return p
}

func canvasFor(p imaging.Problem) *grid.Canvas { return testkit.Terms(p).Canvas }

// termOn returns a problem's likelihood on a canvas that may be another's.
func termOn(c *grid.Canvas, p imaging.Problem) energy.Term {
	var signal mat.Dense
	signal.Apply(func(_, _ int, y float64) float64 { return y - p.Background }, p.Observed)
	m := forward.Through(forward.NewConvolution(&c.Grid, p.PSF, 1), c, &signal)
	if p.Noise == imaging.Poisson {
		return likelihood.NewPoisson(m, 1, func(_, _ int) float64 { return p.Background }, nil)
	}
	return likelihood.NewGaussian(m, p.Sigma)
}

func onWiderCanvas(t *rapid.T, p imaging.Problem) subject {
	more := func(label string) int { return rapid.IntRange(0, 4).Draw(t, label) }
	wider := padded(p, sizeOf(p.PSF).Add(box.Pt(more("more columns"), more("more rows"), min(p.Planes, more("more planes")))))
	c := canvasFor(wider)
	return newSubject(&energy.Energy{Canvas: c, Terms: []energy.Term{termOn(c, p)}}, wider, testkit.Likelihood)
}

// A model gives an energy to lbps or hmc, and keeps what it made of it.
type model struct {
	*energy.Energy
	tiling *tiles.Tiling
	flow   *leapfrog.Flow
}

func (m *model) Tiling(ctx context.Context, env engine.Env, layout engine.Layout) (_ engine.Tiling, err error) {
	m.tiling, err = tiles.New(ctx, env, m.Energy, true, layout)
	return m.tiling, err
}

func (m *model) Flow(ctx context.Context, env engine.Env) (_ engine.Flow, err error) {
	m.flow, err = leapfrog.New(ctx, env, m.Energy, true)
	return m.flow, err
}

var samplers = map[string]func(*model) chain.Sampler{
	"lbps": func(m *model) chain.Sampler { return lbps.Sampler{Model: m, Tile: 4} },
	"hmc":  func(m *model) chain.Sampler { return hmc.Sampler{Model: m} },
}

// joint has the likelihoods of two problems, and the first one's prior.
func joint(first, second imaging.Problem) *energy.Energy {
	c := canvasFor(padded(first, sizeOf(first.PSF).Max(sizeOf(second.PSF))))
	terms := []energy.Term{termOn(c, first), termOn(c, second), prior.New(c.Grid, prior.TV(prior.Even(first.Alpha)))}
	return &energy.Energy{Canvas: c, Terms: terms, Positive: first.Noise == imaging.Poisson}
}

func TestTwoObservationsAgreeWithOrdinaryFactors(t *testing.T) {
	testkit.Statistical(t)
	rough := testkit.RoughPSF
	photons, dim := testkit.Scene(2, 3, rough(2, 1), blur.Free, 1, 0.8), testkit.Scene(2, 3, rough(1, 2), blur.Free, 0.7, 0.8)
	photons.Observed, photons.Noise, photons.Sigma, photons.Background = mat.NewDense(2, 3, []float64{0, 3, 9, 1, 2, 14}), imaging.Poisson, 0, 0.5
	dim.Observed = mat.NewDense(2, 3, []float64{-0.4, 1.2, 6, 0.3, 5, 8})
	for name, pair := range map[string][2]imaging.Problem{
		"free":              {testkit.Scene(3, 5, rough(3, 1), blur.Free, 1, 0.8), testkit.WithHoles(testkit.Scene(3, 5, rough(2, 3), blur.Free, 0.5, 0.8), 4)},
		"periodic":          {testkit.Scene(3, 8, rough(1, 2), blur.Periodic, 2, 0.8), testkit.Scene(3, 8, rough(3, 3), blur.Periodic, 0.5, 0.8)},
		"two laws of noise": {photons, dim},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			first, second, size := pair[0], pair[1], sizeOf(pair[0].PSF).Max(sizeOf(pair[1].PSF))
			rough := testkit.Must(chain.Run(t.Context(), hmc.Sampler{Model: &model{Energy: joint(first, second)}}, chain.Settings{Draws: 200}))
			discrepancy := testkit.Truth{Mean: rough.Mean, SD: rough.SD}.Discrepancy
			graph, frame := testkit.OrdinaryGraph(padded(first, size), padded(second, size))
			want := testkit.Measure(t, testkit.Begin(t, auto.Sampler{Model: graph}), 12000, func(dst []float64, d engine.Draw) []float64 {
				var framed engine.Draw
				for _, variable := range frame {
					framed.Values = append(framed.Values, d.Values[variable])
				}
				return discrepancy(dst, framed)
			})
			borrowed := second // the fault of an energy that has one PSF
			borrowed.PSF = padded(first, size).PSF
			for name, sampler := range samplers {
				check := func(second imaging.Problem, draws int) error {
					return testkit.Measure(t, testkit.Begin(t, sampler(&model{Energy: joint(first, second)})), draws, discrepancy).Against(want)
				}
				if err := check(second, 12000); err != nil {
					t.Errorf("%s: %v", name, err)
				}
				if check(borrowed, 4000) == nil {
					t.Errorf("%s: a borrowed PSF went unnoticed", name)
				}
			}
		})
	}
}

// Two frames through one PSF say as much as one that has their precisions' sum, so the preconditioner must find the same.
func TestThePreconditionerAddsObservationsUp(t *testing.T) {
	env, needs := engine.Env{Scheduler: parallel.NewScheduler(1)}, precondition.Needs{Velocities: true}
	for _, psf := range []*blur.PSF{testkit.RoughPSF(3, 4), testkit.RoughPSF(40, 41)} {
		one := testkit.WithHoles(testkit.Scene(50, 60, psf, blur.Free, 1.2, 0.3), 9)
		first, second := one, one
		first.Sigma, second.Sigma = 2, 1.5
		got := testkit.Must(precondition.NewPosterior(t.Context(), env, joint(first, second), needs))
		want := testkit.Must(precondition.NewPosterior(t.Context(), env, testkit.Terms(one), needs))
		if math.Abs(got.Unit/want.Unit-1) > 1e-5 || got.Correlation != want.Correlation || got.Whole != want.Whole || got.Cost != 2*want.Cost {
			t.Errorf("the unit is %g and the cost %d, against %g and %d for one frame", got.Unit, got.Cost, want.Unit, want.Cost)
		}
		for at, speed := range want.Speeds {
			if math.Abs(float64(got.Speeds[at]/speed)-1) > 0.01 {
				t.Fatalf("pixel %d has the speed %g, want %g", at, got.Speeds[at], speed)
			}
		}
	}
}
