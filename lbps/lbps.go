// Package lbps is the local Bouncy Particle Sampler.
//
// All variables move in straight lines with Gaussian velocities. Each block of
// factors has a clock that rings at the rate at which the block's energy grows,
// and then the velocity of its variables is mirrored in its gradient. Kinks need
// no smoothing and there is no step size, so the sampler is exact.
package lbps

import (
	"context"
	"math"

	"example.com/carom/factorgraph"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/pdmp"
	"example.com/carom/internal/random"
)

// Sampler is the local Bouncy Particle Sampler, for chain.Run. Only Model is
// required, and the other fields affect nothing but speed.
type Sampler struct {
	Model factorgraph.Model
	// Tile is the size of the parts that run in parallel: a side in pixels for an
	// image, a number of variables for a Graph.
	Tile int
	// Block is the size of the groups of factors that share a clock: a side in
	// pixels for an image, a number of factors for a Graph.
	Block int
}

// Exact reports true: the draws converge to the posterior itself.
func (Sampler) Exact() bool { return true }

// Start is called by chain.Run.
func (s Sampler) Start(ctx context.Context, env engine.Env) (engine.Process, error) {
	return pdmp.Start(ctx, env, s.Model, engine.Layout{Tile: s.Tile, Block: s.Block}, pdmp.Dynamics[engine.Bouncer]{
		Method:      engine.LocalBPS,
		NewTile:     engine.Tiling.NewBouncer,
		Loop:        loop,
		Refresh:     refresh,
		Correlation: correlation,
		Stretch:     1,
	})
}

func loop(tile engine.Bouncer, clocks *pdmp.Clocks) error {
	for {
		clock, proposal := clocks.Next()
		if proposal == nil {
			return clocks.Err()
		}
		t, bounces := proposal.Time, proposal.Kind == engine.Certain
		if proposal.Kind == engine.Thinned {
			rate := tile.Rate(clock, t)
			if !(rate <= proposal.Ceiling) {
				return clocks.Violation(clock, rate, proposal.Ceiling)
			}
			if bounces = clocks.Stream.Uniform()*proposal.Ceiling < rate; !bounces {
				clocks.Work.Rejections++
			}
		}
		if bounces {
			clocks.Event(tile.Reflect(clock, t), t)
		}
		clocks.Wind(clock, t)
	}
}

// Rates of refreshment, per time to travel one posterior standard deviation.
// Bounces conserve speed, so surplus energy leaves only through refreshment:
// warm-up needs much more than is best for mixing.
const (
	refreshRate     = 0.12
	warmRefreshRate = 1.0
)

func correlation(epoch float64, warming bool) float64 {
	if warming {
		return math.Exp(-warmRefreshRate * epoch)
	}
	return math.Exp(-refreshRate * epoch)
}

func refresh(v []float64, noise []float32, correlation float64, stream *random.Stream) {
	stream.Normals(noise)
	fresh := math.Sqrt(1 - correlation*correlation)
	for i, z := range noise {
		v[i] = correlation*v[i] + fresh*float64(z)
	}
}
