package factorgraph

import (
	"context"

	"example.com/carom/internal/engine"
)

// A Model is a posterior that the exact samplers can cut into tiles: a *Graph,
// or an *imaging.Posterior, whose factors are implicit. Tiling's types are internal, so
// there can be no others: build your own model as a Graph.
type Model interface {
	// Tiling is called by the samplers.
	Tiling(ctx context.Context, env engine.Env, layout engine.Layout) (engine.Tiling, error)
}
