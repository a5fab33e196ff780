// Package tiles is the deblurring posterior as an implicit factor graph: it
// keeps no object for a pixel, and its tiles work through vector kernels.
// docs/design.md derives its bounds. It knows the terms only by their interface.
package tiles

import (
	"context"
	"math"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/leapfrog"
	"example.com/carom/internal/pixel/precondition"
)

// epoch balances the cost of a draw against the noise of too few.
const epoch = 0.9

// Tiling implements engine.Tiling. The unit of its tiles' float32 values is also
// the unit of speed. A bouncer's speeds are the preconditioner's, and a flipper's are all 1.
type Tiling struct {
	*precondition.Posterior
	*cutter
	limits   energy.Limits
	block    int
	flipping bool
	local    bool // the weights vary, so the start is a draw of the local Gaussian

	source     []float64 // of the current narrowTask
	narrowTask parallel.Task
}

// New finds a starting point, and lays out the tiles.
func New(
	ctx context.Context, env engine.Env, e *energy.Energy, controlled bool, layout engine.Layout,
) (_ *Tiling, err error) {
	g := &Tiling{limits: e.Limits(), block: layout.Block, flipping: layout.Flipping, local: e.Outline().Uneven}
	g.narrowTask = g.narrowChunk
	if g.cutter, err = newCutter(&e.Grid, e.Band(), layout.Tile); err != nil {
		return nil, err
	}
	g.Posterior, err = precondition.NewPosterior(ctx, env, e, precondition.Needs{Controls: controlled, Velocities: !layout.Flipping})
	if err == nil && e.Positive && !env.Resuming {
		err = leapfrog.Settle(ctx, env, g.Posterior)
	}
	return g, err
}

// Start implements engine.Tiling.
func (g *Tiling) Start() []float64 {
	x := make([]float64, len(g.X))
	vec.Widen(x, g.X, g.Centre, g.Unit)
	return x
}

// Epoch implements engine.Tiling. Extreme weights shorten it, so that a run can still stop in time.
func (g *Tiling) Epoch(warming bool) float64 {
	const mostEvents = 1000 // for a pixel, roughly
	longest := mostEvents / (g.Unit * (g.limits.Weight + math.Sqrt(g.limits.Lipschitz)))
	if g.flipping && !warming {
		return min(engine.FlippingEpoch, 4*longest) // a flip costs far less than a bounce
	}
	return min(epoch, longest)
}

// Refreshment implements engine.Refreshed. Bounces hardly pass energy from one frequency to another, so the widths
// need refreshment to mix. Walls give some, as each new cut does for correlated velocities, and more would slow the means.
func (g *Tiling) Refreshment() float64 {
	if g.Correlation == (precondition.Correlation{}) && !g.Positive {
		return 0.12
	}
	return 0
}

// Adapt implements engine.Tiling. The surrogate has already given the speed.
func (g *Tiling) Adapt(ctx context.Context, x []float64) (engine.Warmth, error) {
	if err := g.narrow(ctx, x); err != nil {
		return engine.Warmth{}, err
	}
	value, err := g.Value(ctx, g.X)
	return engine.Warmth{Energy: value, Tuned: true, Variables: len(x), NearDraw: g.local && !g.flipping}, err
}

// Observe implements engine.Tiling.
func (g *Tiling) Observe(ctx context.Context, x []float64) (engine.Draw, error) {
	if err := g.narrow(ctx, x); err != nil {
		return engine.Draw{}, err
	}
	g.Lend(x)
	return g.Draw(ctx, g.X)
}

func (g *Tiling) narrow(ctx context.Context, x []float64) error {
	g.source = x
	return g.Scheduler.Run(ctx, parallel.Chunks(len(x)), g.narrowTask)
}

func (g *Tiling) narrowChunk(_, i int) error {
	vec.Narrow(parallel.ChunkOf(g.X, i), parallel.ChunkOf(g.source, i), g.Centre, 1/g.Unit)
	return nil
}
