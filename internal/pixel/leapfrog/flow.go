// Package leapfrog integrates Hamiltonian dynamics on an image's energy, at the cost of whole gradients.
// docs/design.md explains its choices.
package leapfrog

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/precondition"
	"example.com/carom/internal/random"
)

// A Flow implements engine.Flow.
type Flow struct {
	*precondition.Posterior
	motion motion
	// filtered means that the motion is spectral.
	filtered bool
	// prior is the kinked term alone, which takes so many steps to each of the likelihood's.
	prior    *energy.Field
	substeps int
	all      energy.Weighted // the terms, as they count in the likelihood's steps

	proposal, gradient []float32
	energy, proposed   float64
	drawn              bool // at X

	// The current leap's arguments.
	key                 random.Key
	kick, drift         float32
	kinetic             []float64 // by chunk
	gradientPatch       vec.Patch
	streams             parallel.PerWorker[random.Stream]
	beginTask, leapTask parallel.Task
}

// New finds a starting point and the pixels' speeds.
func New(ctx context.Context, env engine.Env, e *energy.Energy, controlled bool) (*Flow, error) {
	posterior, err := precondition.NewPosterior(ctx, env, e, precondition.Needs{Controls: controlled, Velocities: true})
	if err != nil {
		return nil, err
	}
	f := newFlow(posterior)
	if f.filtered = suitsSpectrum(e, f.Partition); f.filtered {
		f.substeps = 1 // each would need the filters, which cost as much as the blur
	}
	if env.Resuming {
		return f, nil
	}
	return f, f.begin(ctx)
}

func newFlow(p *precondition.Posterior) *Flow {
	n, prior := p.Pixels(), p.Kinked()
	f := &Flow{
		Posterior: p, prior: p.Only(prior, p.Field.Energy.Only(prior).SmallParts()), substeps: costsOf(p.Field.Energy, p.Partition).substeps(),
		proposal: make([]float32, n), gradient: make([]float32, n), kinetic: make([]float64, parallel.Chunks(n)),
		streams: parallel.NewPerWorker(p.Scheduler, func() *random.Stream { return new(random.Stream) }),
	}
	f.gradientPatch, f.beginTask, f.leapTask = f.Patch(f.gradient), f.beginChunk, f.leapChunk
	return f
}

func (f *Flow) begin(ctx context.Context) (err error) {
	f.prepare()
	f.energy, err = f.Value(ctx, f.X)
	return err
}

// prepare follows the fit and the substeps, which a checkpoint may give.
func (f *Flow) prepare() {
	f.all = energy.Weighted{Field: f.Field, Gains: slices.Repeat([]float32{float32(f.substeps)}, len(f.Terms))}
	f.all.Gains[f.Kinked()] = 1
	switch {
	case f.Positive:
		f.motion = newPlanar(f.Speeds, f.Means())
	case f.filtered:
		f.motion = newSpectral(f.Spectrum())
	default:
		f.motion = straight{make([]float32, len(f.X)), f.Speeds}
	}
}

// Rebind is the field's, and finds the energy and the draw anew. Retract must not be the next call.
func (f *Flow) Rebind(ctx context.Context, term int, background []float64) (err error) {
	if err = f.Field.Rebind(term, background); err == nil {
		f.drawn = false
		f.energy, err = f.Value(ctx, f.X)
	}
	return err
}

// Variables implements engine.Flow.
func (f *Flow) Variables() int { return len(f.X) }

// LongestStep implements engine.Flow.
func (f *Flow) LongestStep() float64 { return longestStep(len(f.X), f.substeps) }

// Propose implements engine.Flow.
func (f *Flow) Propose(ctx context.Context, key random.Key, step float64, steps int) (energyError float64, err error) {
	f.key = key
	if err := f.Scheduler.Run(ctx, len(f.kinetic), f.beginTask); err != nil {
		return 0, err
	}
	before := f.energy + floats.Sum(f.kinetic)
	f.drift, steps = float32(step/float64(f.substeps)), steps*f.substeps
	for k := 0; k <= steps; k++ {
		if f.kick = f.drift; k == 0 {
			f.kick /= 2
		} else if k == steps {
			f.kick, f.drift = f.kick/2, 0
		}
		if err := f.force(ctx, k%f.substeps == 0); err != nil {
			return 0, err
		}
		if err := f.leap(ctx); err != nil {
			return 0, err
		}
	}
	f.proposed, err = f.Value(ctx, f.proposal)
	return f.proposed + floats.Sum(f.kinetic) - before, err
}

// force sets the gradient. The likelihood gives its push for all the substeps at once (Tuckerman,
// Berne and Martyna, "Reversible multiple time scale molecular dynamics", 1992).
func (f *Flow) force(ctx context.Context, withLikelihood bool) error {
	if !withLikelihood {
		return f.prior.Gradient(ctx, f.gradientPatch, f.proposal, nil)
	}
	return f.all.Gradient(ctx, f.gradientPatch, f.proposal, nil)
}

func (f *Flow) leap(ctx context.Context) error {
	if s, ok := f.motion.(*spectral); ok {
		if err := s.push(ctx, f.gradientPatch, f.kick); err != nil {
			return err
		}
	}
	return f.Scheduler.Run(ctx, len(f.kinetic), f.leapTask)
}

func (f *Flow) beginChunk(worker, i int) error {
	stream, x := f.streams.Of(worker), parallel.ChunkOf(f.proposal, i)
	stream.Reset(f.key.Child(i))
	copy(x, parallel.ChunkOf(f.X, i))
	f.motion.begin(i, x, stream)
	f.kinetic[i] = f.motion.kinetic(i)
	return nil
}

func (f *Flow) leapChunk(_, i int) error {
	f.motion.leap(i, parallel.ChunkOf(f.proposal, i), parallel.ChunkOf(f.gradient, i), f.kick, f.drift)
	if f.drift == 0 {
		f.kinetic[i] = f.motion.kinetic(i)
	}
	return nil
}

// Accept implements engine.Flow.
func (f *Flow) Accept() {
	f.X, f.proposal, f.energy, f.proposed, f.drawn = f.proposal, f.X, f.proposed, f.energy, false
}

// Retract implements engine.Flow. Accepting is a swap.
func (f *Flow) Retract() { f.Accept() }

// Energy implements engine.Flow.
func (f *Flow) Energy() float64 { return f.energy }

// Observe implements engine.Flow.
func (f *Flow) Observe(ctx context.Context) (engine.Draw, error) {
	if f.drawn {
		return f.SameDraw(ctx)
	}
	draw, err := f.Draw(ctx, f.X)
	f.drawn = err == nil
	return draw, err
}

// Identity implements engine.Flow.
func (f *Flow) Identity() uint64 { return f.Field.Identity() }

// Sync implements engine.Flow.
func (f *Flow) Sync(c *codec.Codec) {
	f.Posterior.Sync(c)
	c.Singles(f.X)
	c.Float(&f.energy)
	codec.Natural(c, &f.substeps)
	c.Require(f.substeps > 0, codec.ErrMalformed)
	if f.filtered = f.filtered && c.Since(3); c.Since(3) { // an older chain's masses are diagonal
		c.Bool(&f.filtered)
	}
	if c.Reading() && c.Err() == nil {
		f.prepare()
		f.drawn = false
	}
}
