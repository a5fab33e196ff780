package problem

import (
	"cmp"
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/leapfrog"
	"example.com/carom/internal/pixel/precondition"
	"example.com/carom/internal/pixel/proximal"
	"example.com/carom/internal/pixel/reflected"
	"example.com/carom/internal/pixel/tiles"
)

// A Posterior is a problem's energy, as the samplers take it.
type Posterior struct {
	energy   *energy.Energy
	controls int
}

// Posterior checks a problem that has all of its weights.
func (p *Problem) Posterior() (Posterior, error) {
	e, err := p.Energy()
	if err == nil && p.Start != nil {
		if rows, cols := p.Start.Dims(); rows*cols != e.Pixels() || cols != e.Cols.Pixels {
			return Posterior{}, errors.New("the first picture is of another problem")
		}
		e.Start = make([]float32, e.Pixels())
		vec.Narrow(e.Start, mat.DenseCopyOf(p.Start).RawMatrix().Data, 0, 1)
	}
	return Posterior{e, p.Controls}, err
}

// First returns the first picture of a problem that has all of its weights.
func (p *Problem) First(ctx context.Context, effort Effort) (precondition.First, error) {
	e, err := p.Energy()
	if err := cmp.Or(err, effort.Check()); err != nil {
		return precondition.First{}, err
	}
	return precondition.FindFirst(ctx, effort.Env(), e)
}

// check refuses a posterior that is empty.
func (p Posterior) check() error {
	if p.energy == nil {
		return errors.New("the posterior is empty: make one with imaging.New")
	}
	return nil
}

// SuitsHMC is as in imaging.Posterior.
func (p Posterior) SuitsHMC() bool { return p.check() == nil && leapfrog.Suits(p.energy) }

// Tiling is for the samplers of lbps and zigzag.
func (p Posterior) Tiling(ctx context.Context, env engine.Env, layout engine.Layout) (engine.Tiling, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	if p.energy.Positive && layout.Flipping {
		return nil, errors.New("positive pixels and photon noise are beyond Zig-Zag: use lbps")
	}
	return tiles.New(ctx, env, p.energy, p.controls != withoutControls, layout)
}

// Splitting is for the Langevin samplers.
func (p Posterior) Splitting(ctx context.Context, env engine.Env) (engine.Splitting, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	if p.energy.Positive {
		return reflected.New(ctx, env, p.energy, p.controls == withControls)
	}
	posterior, err := precondition.NewPosterior(ctx, env, p.energy, precondition.Needs{Controls: p.controls == withControls})
	if err != nil {
		return nil, err
	}
	return proximal.NewPotential(posterior), nil
}

// Flow is for the sampler of package hmc.
func (p Posterior) Flow(ctx context.Context, env engine.Env) (engine.Flow, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	return leapfrog.New(ctx, env, p.energy, p.controls != withoutControls)
}

// Mode is as in imaging.Posterior.
func (p Posterior) Mode(ctx context.Context, effort Effort) (image *mat.Dense, iterations int, converged bool, _ error) {
	if err := cmp.Or(p.check(), effort.Check()); err != nil {
		return nil, 0, false, err
	}
	values, iterations, converged, err := proximal.Mode(ctx, effort.Env(), p.energy)
	if err != nil {
		return nil, 0, false, err
	}
	return mat.NewDense(p.energy.FramedRows(), p.energy.Frame.Dx(), values), iterations, converged, nil
}

// Signal returns a function that gives what the blurred image must explain. It holds no memory that the posterior does not, and outlasts it.
func (p Posterior) Signal() func() *mat.Dense {
	m := p.energy.Outline().Observations[0].Model
	return func() *mat.Dense {
		signal := mat.NewDense(m.FramedRows()/m.Bin, m.Frame.Dx()/m.Bin, nil)
		signal.Apply(func(i, j int, _ float64) float64 {
			if site := m.Site(i, j); m.Seen[site] != 0 {
				return m.Observed[site]
			}
			return math.NaN()
		}, signal)
		return signal
	}
}
