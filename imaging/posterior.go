package imaging

import (
	"cmp"
	"context"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/problem"
)

// A Posterior is a model for the samplers. Their results list the pixels of y's
// frame by rows, as mat.NewDense takes them. It may be shared by any number of chains.
type Posterior struct{ made problem.Posterior }

// New checks a problem and returns its posterior, which keeps no reference to Observed or to a map.
func New(p Problem) (*Posterior, error) {
	made, err := problem.Of(p).Posterior()
	if err != nil {
		return nil, err
	}
	return &Posterior{made}, nil
}

// inner is empty unless New made the posterior.
func (p *Posterior) inner() problem.Posterior { return cmp.Or(p, new(Posterior)).made }

// SuitsHMC reports whether package hmc is likely to be faster than package lbps, by a count
// of their multiplications. It is for a volume, and for a PSF of over some 25×25 weights that is not separable.
func (p *Posterior) SuitsHMC() bool { return p.inner().SuitsHMC() }

// Tiling is for the samplers of lbps and zigzag. A program has no need to call it.
func (p *Posterior) Tiling(ctx context.Context, env engine.Env, layout engine.Layout) (engine.Tiling, error) {
	return p.inner().Tiling(ctx, env, layout)
}

// Splitting is for the Langevin samplers. A program has no need to call it.
func (p *Posterior) Splitting(ctx context.Context, env engine.Env) (engine.Splitting, error) {
	return p.inner().Splitting(ctx, env)
}

// Flow is for the sampler of package hmc. A program has no need to call it.
func (p *Posterior) Flow(ctx context.Context, env engine.Env) (engine.Flow, error) {
	return p.inner().Flow(ctx, env)
}
