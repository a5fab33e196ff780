package factorgraph

import (
	"context"

	"example.com/carom/internal/engine"
)

// A Model is a posterior that the exact samplers can cut into tiles: a *Graph,
// or an *imaging.Posterior, whose factors are implicit.
type Model interface {
	// Tiling is called by the samplers.
	Tiling(ctx context.Context, env engine.Env, layout engine.Layout) (engine.Tiling, error)
}
