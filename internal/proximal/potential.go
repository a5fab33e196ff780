package proximal

import (
	"context"
	"image"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/eventqueue"
	"example.com/carom/internal/scene"
	"example.com/carom/internal/vec"
)

const (
	// tolerance is that of the envelope's gradient, in units of α. The gradient itself is about 2.
	tolerance = 0.05
	// smoothing is the default λα², at which two iterations meet the tolerance.
	smoothing = 0.002
	// samplingStep is how many rows lie between those in which the change is measured.
	samplingStep = 8
)

// A Potential implements engine.Potential for an image. It first tries two
// iterations from a cold start, fused with the blur while a part is in the cache.
// Only if they miss the tolerance does it turn to a Denoiser.
type Potential struct {
	*scene.Posterior
	links            scene.Links
	scratch          eventqueue.PerWorker[quickScratch]
	changes, samples []float64 // by part
	denoiser         *Denoiser
	path             engine.Draw

	// The current call's arguments.
	dst, x, y           []float32
	a, b, c             float32
	weight              float64
	quickTask, slowTask eventqueue.Task
}

type quickScratch struct {
	u, first, second, zeros vec.Patch
	flow                    *scene.Flow
}

// NewPotential returns the potential of a posterior.
func NewPotential(posterior *scene.Posterior) *Potential {
	parts := posterior.Parts
	p := &Potential{Posterior: posterior, links: posterior.NewLinks(), changes: make([]float64, len(parts)), samples: make([]float64, len(parts))}
	p.scratch = eventqueue.NewPerWorker(p.Scheduler, func() *quickScratch {
		size := vec.SizeOf(parts[0].Inset(-2))
		plane := func() vec.Patch { return vec.NewPlane(size, vec.Size{Rows: 1}) }
		return &quickScratch{plane(), plane(), plane(), vec.NewPatch(make([]float32, size.Cols+vec.Lanes), 0), scene.NewFlow(size)}
	})
	p.quickTask, p.slowTask = p.moveQuickly, p.moveSlowly
	return p
}

// Facts implements engine.Splitting. A λ beyond 4σ² would hardly lengthen the step.
func (p *Potential) Facts() engine.Facts {
	variance, alpha := p.Unit*p.Unit/float64(p.Precision), float64(p.Weight)/p.Unit
	return engine.Facts{Lipschitz: p.Gain * p.Gain / variance, Lambda: min(4*variance, smoothing/(alpha*alpha)), Variance: p.Unit * p.Unit, Unit: p.Unit}
}

// Start implements engine.Potential.
func (p *Potential) Start() []float32 { return p.X }

// Energy implements engine.Potential.
func (p *Potential) Energy(ctx context.Context, x []float32, _ engine.Envelope) (float64, error) {
	return p.Field.Energy(ctx, x)
}

// Sync implements engine.Splitting.
func (p *Potential) Sync(c *codec.Codec) {
	p.Posterior.Sync(c)
	slow := p.denoiser != nil
	if c.Bool(&slow); slow {
		p.slowPath().Sync(c)
	}
}

func (p *Potential) slowPath() *Denoiser {
	if p.denoiser == nil {
		p.denoiser = NewDenoiser(p.Grid, p.Parts, p.Scheduler)
	}
	return p.denoiser
}

// Move implements engine.Potential. The envelope's gradient is α·Dᵀp.
func (p *Potential) Move(ctx context.Context, dst []float32, a float64, x []float32, b float64, y []float32, c float64, envelope engine.Envelope) error {
	p.dst, p.x, p.y, p.a, p.b, p.c = dst, x, y, float32(a), float32(b), float32(c)
	p.weight = envelope.Lambda * float64(p.Weight)
	if envelope.Cold || p.denoiser == nil {
		err := p.Scheduler.Run(ctx, len(p.Parts), p.quickTask)
		if err != nil || !(math.Sqrt(floats.Sum(p.changes)/floats.Sum(p.samples)) > tolerance) {
			return err
		}
		p.slowPath().Forget()
	}
	if err := p.denoiser.Solve(ctx, x, p.weight, tolerance); err != nil {
		return err
	}
	return p.Scheduler.Run(ctx, len(p.Parts), p.slowTask)
}

// moveQuickly works in the coordinates of the part with a margin of two pixels,
// one for each iteration. Values near the margin's edge are wrong, and never used.
func (p *Potential) moveQuickly(worker, part int) error {
	s, pixels, steps := p.scratch.Of(worker), p.Parts[part], newSchedule(p.weight)
	around := pixels.Inset(-2)
	links, size := p.links.Of(around), vec.Size{Rows: around.Dy() - 1, Cols: around.Dx() - 1}
	p.Gather(s.u, p.x, around)
	vec.Ascend(s.flow.Pair, vec.Pair{Across: s.zeros, Down: s.zeros}, s.u, &links, size, steps.dualStep())
	s.flow.Adjoint(s.first, image.Rect(0, 0, size.Cols, size.Rows))

	_, ahead := steps.shares()
	u, first := s.u.Row(0, size.Rows*s.u.Stride()), s.first.Row(0, size.Rows*s.u.Stride())
	vec.Blend(u, 1, u, -ahead*float32(p.weight), first, 0, u)
	vec.Ascend(s.flow.Pair, s.flow.Pair, s.u, &links, size, steps.next().dualStep())
	s.flow.Adjoint(s.second, pixels.Sub(around.Min))

	p.changes[part], p.samples[part] = 0, 0
	for i := 0; i < pixels.Dy(); i += samplingStep {
		change, second := s.first.At(2, 2).Row(i, pixels.Dx()), s.second.Row(i, pixels.Dx())
		vec.Blend(change, 1, change, -1, second, 0, second)
		p.changes[part] += float64(vec.Dot(change, change))
		p.samples[part] += float64(len(change))
	}
	p.finish(worker, part, s.second)
	return nil
}

func (p *Potential) moveSlowly(worker, part int) error {
	p.finish(worker, part, vec.NewPatch(p.denoiser.Pull, p.Cols.Pixels).Corner(p.Parts[part]))
	return nil
}

func (p *Potential) finish(worker, part int, pull vec.Patch) {
	r, misfit := p.Parts[part], p.Misfit(worker, part, p.x)
	for i := range r.Dy() {
		sum := misfit.Row(i, r.Dx())
		vec.Blend(sum, p.c*p.Precision, sum, p.c*p.Weight, pull.Row(i, len(sum)), p.a, p.Row(p.x, r, i))
		vec.Blend(p.Row(p.dst, r, i), 1, sum, p.b, p.Row(p.y, r, i), 0, sum)
	}
}

// Observe implements engine.Potential.
func (p *Potential) Observe(ctx context.Context, x, pathMean, pathVariance []float32) (engine.Draw, error) {
	draw, err := p.Draw(ctx, x)
	if p.Controlled() {
		return draw, err
	}
	if p.path.PathMean == nil {
		p.path.PathMean, p.path.PathVariance = make([]float64, p.Framed()), make([]float64, p.Framed())
	}
	p.path.Values = draw.Values
	p.Crop(p.path.PathMean, pathMean, p.Scale)
	p.Crop(p.path.PathVariance, pathVariance, scene.Scale{Unit: p.Unit * p.Unit})
	return p.path, err
}
