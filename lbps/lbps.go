// Package lbps is the local Bouncy Particle Sampler, with its global and
// Hamiltonian relatives.
//
// All variables move in straight lines with Gaussian velocities. Each block of
// factors has a clock that rings at the rate at which the block's energy grows,
// and then the velocity of its variables is turned back along its gradient. Kinks need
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
//
// Bouchard-Côté, Vollmer and Doucet (2018), "The Bouncy Particle Sampler: a nonreversible
// rejection-free Markov chain Monte Carlo method".
// Goldman, Sell and Singh (2022), "Gradient-based Markov chain Monte Carlo for Bayesian
// inference with non-differentiable priors".
type Sampler struct {
	Model factorgraph.Model
	// Tile is the size of the parts that run in parallel: a side in pixels for an
	// image, a number of variables for a Graph. The default follows
	// from an image's PSF, and is 1024 for a Graph.
	Tile int
	// Block is the size of the groups of factors that share a clock: a side in
	// pixels for an image, a number of factors for a Graph. The default follows
	// from an image's PSF, and is 1 for a Graph.
	Block int
}

// Exact reports true: the draws converge to the posterior itself.
func (Sampler) Exact() bool { return true }

// Start is called by chain.Run.
func (s Sampler) Start(ctx context.Context, env engine.Env) (engine.Process, error) {
	return start(ctx, env, engine.LocalBPS, s.Model, engine.Layout{Tile: s.Tile, Block: s.Block})
}

// Global is the Bouncy Particle Sampler with one clock for the whole energy. It
// suits a small dense graph, and is slow on a large one.
//
// Peters and de With (2012), "Rejection-free Monte Carlo sampling for general potentials".
type Global struct{ Model *factorgraph.Graph }

// Exact reports true.
func (Global) Exact() bool { return true }

// Start is called by chain.Run.
func (s Global) Start(ctx context.Context, env engine.Env) (engine.Process, error) {
	return start(ctx, env, engine.GlobalBPS, s.Model, engine.Layout{Tile: math.MaxInt32, Block: math.MaxInt32})
}

// Hamiltonian is the sampler of Vanetti and others for the posterior
//
//	π(x) ∝ N(x; Mean, SD²) · exp(−Model's energy)
//
// It follows the Gaussian's own ellipses, so only Model's factors cause bounces.
// They must all be factorgraph.Lipschitz, and no variable may be bounded or circular.
//
// Vanetti, Bouchard-Côté, Deligiannidis and Doucet (2017), "Piecewise-deterministic Markov chain Monte Carlo".
type Hamiltonian struct {
	Model    *factorgraph.Graph
	Mean, SD []float64 // by variable
}

// Exact reports true.
func (Hamiltonian) Exact() bool { return true }

// Start is called by chain.Run.
func (s Hamiltonian) Start(ctx context.Context, env engine.Env) (engine.Process, error) {
	return start(ctx, env, engine.HamiltonianBPS, s.Model, engine.Layout{Orbit: &engine.Gaussian{Mean: s.Mean, SD: s.SD}})
}

func start(
	ctx context.Context, env engine.Env, method engine.Method, model factorgraph.Model, layout engine.Layout,
) (engine.Process, error) {
	d := pdmp.Dynamics[engine.Bouncer]{
		Method:       method,
		NewTile:      engine.Tiling.NewBouncer,
		Loop:         loop,
		Refresh:      refresh,
		LongestEpoch: math.Inf(1),
	}
	if method != engine.LocalBPS {
		d.LongestEpoch = 1 // refreshment comes only between epochs
	}
	least := 0.005 // an image's bounces draw a part of the velocity anew, and a graph's only mirror it
	if _, graph := model.(*factorgraph.Graph); graph {
		least = 0.03
	}
	// Rates are per time to travel one posterior standard deviation.
	d.RefreshRate = func(variables int, warming bool) float64 {
		switch {
		case warming: // bounces conserve speed, so surplus energy leaves only this way
			return 1
		case method != engine.LocalBPS: // local bounces scatter the velocity, and global ones hardly do
			return 0.5
		}
		// Less helps the means. More helps the energy, which matters less the more variables share it.
		return min(0.3, least+4/math.Sqrt(float64(variables)))
	}
	return pdmp.Start(ctx, env, model, layout, d)
}

func loop(tile engine.Bouncer, clocks *pdmp.Clocks) error {
	for {
		clock, proposal := clocks.Next()
		if proposal == nil {
			return clocks.Err()
		}
		t, bounces := proposal.Time, proposal.Kind == engine.Certain
		if proposal.Kind == engine.Thinned {
			level := clocks.Stream.Uniform() * proposal.Bound
			rate := tile.Rate(clock, t, level)
			if !(rate <= proposal.Bound) {
				return clocks.Violation(clock, rate, proposal.Bound)
			}
			bounces = level < rate
			if !bounces {
				clocks.Work.Rejections++
			}
		}
		if bounces {
			clocks.Event(tile.Reflect(clock, t), t)
		}
		clocks.Schedule(clock, t)
	}
}

func refresh(v []float64, noise []float32, correlation float64, stream *random.Stream) {
	stream.Normals(noise)
	fresh := math.Sqrt(1 - correlation*correlation)
	for i, z := range noise {
		v[i] = correlation*v[i] + fresh*float64(z)
	}
}
