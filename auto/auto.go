// Package auto is the sampler to use for a factorgraph.Graph unless you have a reason to choose another.
//
// It is a bouncy particle sampler that lays itself out. It compiles the graph's expressions and ready factors
// into tiles, each of which bounces as one block, with velocities that follow the posterior's curvature. Scales that
// many factors share move in a tile of their own, and also by a Metropolis step that carries the other
// variables along, so a hierarchical model needs no reparametrisation. Every move is exact. docs/design.md has the details.
package auto

import (
	"context"

	"example.com/carom/factorgraph"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/formula/sweep"
	"example.com/carom/internal/formula/symbolic"
	"example.com/carom/lbps"
)

// Sampler is the default sampler, for chain.Run. It has nothing to set.
//
// It cannot look inside a factor of your own type, factor.BesselK or factor.NuclearNorm.
// A graph with one of those is given to lbps.Global if it is dense, and otherwise to lbps.Sampler.
type Sampler struct{ Model *factorgraph.Graph }

// Exact reports true: the draws converge to the posterior itself.
func (Sampler) Exact() bool { return true }

// Start is called by chain.Run.
func (s Sampler) Start(ctx context.Context, env engine.Env) (engine.Process, error) {
	model, err := symbolic.ModelOf(s.Model)
	if err != nil {
		return nil, err
	}
	energies := make([]symbolic.Expr, len(model.Factors))
	for i, f := range model.Factors {
		var ok bool
		if energies[i], ok = energyOf(f); ok {
			continue
		}
		const dense = 16 // factors a variable
		if len(model.Factors) > dense*len(model.Variables) {
			return lbps.Global{Model: s.Model}.Start(ctx, env)
		}
		return lbps.Sampler{Model: s.Model}.Start(ctx, env)
	}
	return sweep.Start(ctx, env, model, energies)
}
