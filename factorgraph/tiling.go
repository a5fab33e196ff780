package factorgraph

import (
	"context"
	"slices"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/random"
)

// A tiling is one chain's view of a graph. Its arrays are shared by the workers:
// within an epoch, each entry belongs to one tile.
type tiling struct {
	*structure
	*speeds
	point    *point
	block    int
	flipping bool
	length   float64
	cuts     []*cut
	cut      *cut

	particles []particle // by variable
	lines     []line     // by input
	path      engine.Draw
	// clockOf is the bouncy sampler's clock for each factor. ownClock is each
	// variable's first clock, and partialOf its place in the gradient that was last evaluated.
	clockOf, ownClock, partialOf []int32
}

// Tiling is called by the samplers.
func (g *Graph) Tiling(ctx context.Context, env engine.Env, layout engine.Layout) (engine.Tiling, error) {
	s, err := g.structure()
	if err != nil {
		return nil, err
	}
	start := newPoint(s, env.Scheduler)
	for _, v := range s.variables {
		start.x = append(start.x, v.start)
	}
	if _, err := start.moveTo(ctx, start.x); err != nil {
		return nil, err
	}
	if layout.Orbit != nil {
		return newOrbits(ctx, env, start, layout)
	}
	if err := s.checkProper(); err != nil {
		return nil, err
	}
	if env.Chain > 0 && !env.Resuming {
		if err := start.disperse(ctx, env, nil); err != nil {
			return nil, err
		}
	}
	n := len(s.variables)
	t := &tiling{
		structure: s, point: start, block: max(1, layout.Block), flipping: layout.Flipping,
		particles: make([]particle, n), lines: make([]line, s.inputs()),
		clockOf: make([]int32, len(s.nodes)), ownClock: make([]int32, n), partialOf: make([]int32, n),
		path: engine.Draw{PathMean: make([]float64, n), PathVariance: make([]float64, n), Ranges: s.ranges()},
	}
	if layout.Subsample {
		return newSubsampling(ctx, env, t)
	}
	if err := t.findSpeeds(ctx, env); err != nil {
		return nil, err
	}
	t.cuts, err = s.cuts(ctx, env.Scheduler, layout.Tile)
	return t, err
}

func (t *tiling) findSpeeds(ctx context.Context, env engine.Env) (err error) {
	t.speeds, err = newSpeeds(ctx, env, t.point)
	t.length = t.epoch()
	return err
}

func (t *tiling) Start() []float64 { return slices.Clone(t.point.x) }

func (t *tiling) Opaque() {}

func (t *tiling) Identity() uint64 { return t.landmarks().Refine(t.CoarseIdentity()) }

func (t *tiling) CoarseIdentity() uint64 { return codec.Fingerprint(t.fingerprint) }

func (t *tiling) Sync(c *codec.Codec) {
	t.speeds.sync(c)
	t.length = t.epoch()
}

func (t *tiling) Epoch(warming bool) float64 {
	if t.flipping && !warming {
		return max(t.length, engine.FlippingEpoch)
	}
	return t.length
}

func (t *tiling) Cut(bits uint64) int {
	t.cut = t.cuts[random.Key(bits).IntN(len(t.cuts))]
	return len(t.cut.tiles)
}

func (t *tiling) Adapt(ctx context.Context, x []float64) (engine.Warmth, error) {
	energy, err := t.point.moveTo(ctx, x)
	if err != nil {
		return engine.Warmth{}, err
	}
	draw, _ := t.Observe(ctx, x)
	err = t.learn(ctx, t.point, draw)
	t.length = t.epoch()
	return engine.Warmth{Energy: energy, Tuned: t.tuned, Variables: len(x)}, err
}

// Observe completes the moments of the path, which the tiles have left for their own variables.
func (t *tiling) Observe(_ context.Context, x []float64) (engine.Draw, error) {
	for _, i := range t.cut.held {
		t.path.PathMean[i], t.path.PathVariance[i] = x[i], 0
	}
	t.path.Values = x
	return t.path, nil
}
