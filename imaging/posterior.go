package imaging

import (
	"context"
	"errors"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/leapfrog"
	"example.com/carom/internal/pixel/precondition"
	"example.com/carom/internal/pixel/proximal"
	"example.com/carom/internal/pixel/reflected"
	"example.com/carom/internal/pixel/tiles"
	"example.com/carom/internal/problem"
)

// A Posterior is a model for the samplers. Their results list the pixels of y's
// frame by rows, as mat.NewDense takes them. It may be shared by any number of chains.
type Posterior struct {
	energy   *energy.Energy
	controls Controls
}

// New checks a problem and returns its posterior, which keeps no reference to Observed or to a map.
func New(p Problem) (*Posterior, error) {
	e, err := problem.Of(p).Energy()
	if err != nil {
		return nil, err
	}
	return &Posterior{e, p.Controls}, nil
}

// check refuses a posterior that New did not make.
func (p *Posterior) check() error {
	if p == nil || p.energy == nil {
		return errors.New("the posterior is empty: make one with imaging.New")
	}
	return nil
}

// SuitsHMC reports whether package hmc is likely to be faster than package lbps, by a count
// of their multiplications. It is for a volume, and for a PSF of over some 25×25 weights that is not separable.
func (p *Posterior) SuitsHMC() bool { return p.check() == nil && leapfrog.Suits(p.energy) }

// Tiling is for the samplers of lbps and zigzag. A program has no need to call it.
func (p *Posterior) Tiling(ctx context.Context, env engine.Env, layout engine.Layout) (engine.Tiling, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	if p.energy.Positive && layout.Flipping {
		return nil, errors.New("positive pixels and photon noise are beyond Zig-Zag: use lbps")
	}
	return tiles.New(ctx, env, p.energy, p.controls != WithoutControls, layout)
}

// Splitting is for the Langevin samplers. A program has no need to call it.
func (p *Posterior) Splitting(ctx context.Context, env engine.Env) (engine.Splitting, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	if p.energy.Positive {
		return reflected.New(ctx, env, p.energy, p.controls == WithControls)
	}
	posterior, err := precondition.NewPosterior(ctx, env, p.energy, precondition.Needs{Controls: p.controls == WithControls})
	if err != nil {
		return nil, err
	}
	return proximal.NewPotential(posterior), nil
}

// Flow is for the sampler of package hmc. A program has no need to call it.
func (p *Posterior) Flow(ctx context.Context, env engine.Env) (engine.Flow, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	return leapfrog.New(ctx, env, p.energy, p.controls != WithoutControls)
}
