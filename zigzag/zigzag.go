// Package zigzag is the Zig-Zag sampler.
//
// Each variable moves at a fixed speed, and turns round at the rate at which its
// own motion raises the energy. Kinks need no smoothing and there is no step
// size, so the sampler is exact.
package zigzag

import (
	"context"
	"math"

	"example.com/carom/factorgraph"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/pdmp"
	"example.com/carom/internal/random"
)

// Sampler is the Zig-Zag sampler, for chain.Run. Only Model is required.
//
// Bierkens, Fearnhead and Roberts (2019), "The Zig-Zag process and super-efficient sampling
// for Bayesian analysis of big data".
type Sampler struct {
	Model factorgraph.Model
	// Tile is the size of the parts that run in parallel: a side in pixels for an
	// image, a number of variables for a Graph. The default follows
	// from an image's PSF, and is 1024 for a Graph. It affects nothing but speed.
	Tile int
}

// Exact reports true: the draws converge to the posterior itself.
func (Sampler) Exact() bool { return true }

// Start is called by chain.Run.
func (s Sampler) Start(ctx context.Context, env engine.Env) (engine.Process, error) {
	return start(ctx, env, engine.ZigZag, s.Model, engine.Layout{Tile: s.Tile, Flipping: true})
}

// Subsampled is Zig-Zag with the exact subsampling and control variates of
// Bierkens, Fearnhead and Roberts, for many observations of few variables.
//
// Its observations are the factors that are factorgraph.Smooth and whose input is
// a sum of at least two variables. Each proposal looks at one of them, so its cost
// does not grow with their number. All other factors are treated as in Sampler.
//
// The method is in the paper that Sampler cites.
type Subsampled struct{ Model *factorgraph.Graph }

// Exact reports true.
func (Subsampled) Exact() bool { return true }

// Start is called by chain.Run.
func (s Subsampled) Start(ctx context.Context, env engine.Env) (engine.Process, error) {
	return start(ctx, env, engine.SubsampledZigZag, s.Model, engine.Layout{Subsample: true, Flipping: true})
}

// start asks for no refreshment between epochs. An image's flips make it ergodic, and a graph's tiles add random ones.
func start(
	ctx context.Context, env engine.Env, method engine.Method, model factorgraph.Model, layout engine.Layout,
) (engine.Process, error) {
	return pdmp.Start(ctx, env, model, layout, pdmp.Dynamics[engine.Flipper]{
		Method: method, NewTile: engine.Tiling.NewFlipper, Loop: loop, Refresh: drawDirections,
		LongestEpoch: math.Inf(1),
	})
}

func loop(tile engine.Flipper, clocks *pdmp.Clocks) error {
	picker, _ := tile.(engine.Picker)
	for {
		clock, proposal := clocks.Next()
		if proposal == nil {
			return clocks.Err()
		}
		t, flips := proposal.Time, proposal.Kind == engine.Certain
		if proposal.Kind == engine.Thinned {
			var rate float64
			flips, rate = picker.Pick(clock, t, clocks.Stream.Uniform()*proposal.Bound)
			if !(rate <= proposal.Bound) {
				return clocks.Violation(clock, rate, proposal.Bound)
			}
			if !flips {
				clocks.Work.Rejections++
			}
		}
		if flips {
			clocks.Event(tile.Flip(clock, t), t)
		}
		clocks.Schedule(clock, t)
	}
}

// drawDirections gives the variables their first directions.
func drawDirections(v []float64, _ []float32, _ float64, stream *random.Stream) {
	for i := range v {
		v[i] = math.Copysign(1, stream.Uniform()-0.5)
	}
}
