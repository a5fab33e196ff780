// Package reflected serves the Langevin samplers for an image with walls at zero.
//
// A pixel is its speed times the size of the sampler's variable, so a path that crosses zero is reflected (Melidonis, Dobson,
// Altmann, Pereyra and Zygalakis, "Efficient Bayesian computation for low-photon imaging problems", 2023). Without the speeds,
// a step that suits the sky would never move a star. They rule the prox out, so each kink is rounded instead, over a length in proportion to λ.
package reflected

import (
	"context"
	"math"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/precondition"
)

// A Potential implements engine.Potential. Its variables are the pixels over their speeds.
type Potential struct {
	*precondition.Posterior
	lipschitz float64
	norms     []energy.Norm
	// signed is the speeds, with the signs of the current variables.
	signed, pixels, gradient, softness []float32
	gradientPatch                      vec.Patch

	// The current call's arguments.
	dst, x, y             []float32
	a, b, c               float32
	reflectTask, moveTask parallel.Task
}

// New finds a starting point, and how stiff the likelihood is there.
func New(ctx context.Context, env engine.Env, e *energy.Energy, controlled bool) (*Potential, error) {
	posterior, err := precondition.NewPosterior(ctx, env, e, precondition.Needs{Controls: controlled, Velocities: true})
	if err != nil {
		return nil, err
	}
	image := func() []float32 { return make([]float32, e.Pixels()) }
	p := &Potential{Posterior: posterior, norms: e.Outline().Norms, signed: image(), pixels: image(), gradient: image()}
	p.softness = make([]float32, len(p.norms))
	p.gradientPatch, p.reflectTask, p.moveTask = p.Patch(p.gradient), p.reflectChunk, p.moveChunk
	if !env.Resuming {
		p.lipschitz, err = p.Stiffness(ctx, env)
	}
	return p, err
}

// Facts implements engine.Splitting. Photons have no Lipschitz constant, so that is a guess with room to spare.
func (p *Potential) Facts() engine.Facts {
	// On stars, beads and tissue, these were the fastest that left the typical width within 1%.
	const spare, lambda, variance = 2, 0.007, 0.7
	area := p.Unit * p.Unit
	return engine.Facts{
		Lipschitz: spare * p.lipschitz / area, Lambda: lambda * area, Variance: variance * area, Unit: p.Unit, Controlled: true, Reflected: true,
	}
}

// SyncSolver implements engine.Splitting. It has none.
func (*Potential) SyncSolver(*codec.Codec) {}

// Start implements engine.Potential.
func (p *Potential) Start() []float32 {
	start := make([]float32, len(p.X))
	for at, speed := range p.Speeds {
		if speed > 0 { // a resumed chain has none yet
			start[at] = p.X[at] / speed
		}
	}
	return start
}

func (p *Potential) reflect(ctx context.Context, x []float32) error {
	p.x = x
	return p.Scheduler.Run(ctx, parallel.Chunks(len(x)), p.reflectTask)
}

func (p *Potential) reflectChunk(_, i int) error {
	const signBit = 1 << 31
	x := parallel.ChunkOf(p.x, i)
	signed, speeds, pixels := parallel.ChunkOf(p.signed, i)[:len(x)], parallel.ChunkOf(p.Speeds, i)[:len(x)], parallel.ChunkOf(p.pixels, i)[:len(x)]
	for at, value := range x {
		signed[at] = math.Float32frombits(math.Float32bits(speeds[at]) | math.Float32bits(value)&signBit)
		pixels[at] = signed[at] * value
	}
	return nil
}

// Move implements engine.Potential.
func (p *Potential) Move(
	ctx context.Context, dst []float32, a float64, x []float32, b float64, y []float32, c float64, envelope engine.Envelope,
) error {
	// gain is about how much stiffer the prior is than one of its factors.
	const gain = 3
	for k, norm := range p.norms {
		length := gain * envelope.Lambda / (norm.Weight * p.Unit)
		if norm.D == vec.Identity { // its kink is the wall
			length = 1e-15
		}
		p.softness[k] = float32(length * length)
	}
	if err := p.reflect(ctx, x); err != nil {
		return err
	}
	if err := p.Gradient(ctx, p.gradientPatch, p.pixels, p.softness); err != nil {
		return err
	}
	p.dst, p.y, p.a, p.b, p.c = dst, y, float32(a), float32(b), float32(c)
	return p.Scheduler.Run(ctx, parallel.Chunks(len(x)), p.moveTask)
}

func (p *Potential) moveChunk(_, i int) error {
	of := func(s []float32) []float32 { return parallel.ChunkOf(s, i) }
	clear(of(p.dst))
	vec.Recur(of(p.dst), p.a, of(p.x), p.b, of(p.y), p.c, of(p.signed), of(p.gradient))
	return nil
}

// Energy implements engine.Potential.
func (p *Potential) Energy(ctx context.Context, x []float32, _ engine.Envelope) (float64, error) {
	if err := p.reflect(ctx, x); err != nil {
		return 0, err
	}
	return p.Value(ctx, p.pixels)
}

// Observe implements engine.Potential. The path's moments are not those of its reflection, so it has no use for them.
func (p *Potential) Observe(ctx context.Context, x, _, _ []float32) (engine.Draw, error) {
	if err := p.reflect(ctx, x); err != nil {
		return engine.Draw{}, err
	}
	return p.Draw(ctx, p.pixels)
}
