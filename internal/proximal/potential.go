package proximal

import (
	"context"
	"image"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/scene"
	"example.com/carom/internal/vec"
)

const (
	// Errors in the envelope's gradient are in root mean square and units of α, where
	// the gradient itself is about 2. The change that a second iteration makes is the
	// error of the first, and well above its own.
	tolerance   = 0.1
	oneIsEnough = 0.04
	// smoothing is the largest default λα², at which a cold start meets the tolerance at once.
	smoothing = 0.002
	// trialEvery is how many calls lie between those that try a second iteration, when one was enough.
	trialEvery = 16
	// samplingStep is how many rows lie between those in which the change is measured.
	samplingStep = 16
)

// A Potential implements engine.Potential for an image. It first tries one or two
// iterations from a cold start, fused with the blur while a part is in the cache.
// Only if they miss the tolerance does it turn to a Denoiser.
type Potential struct {
	*scene.Posterior
	scratch          parallel.PerWorker[quickScratch]
	changes, samples []float64 // by part
	singles          int       // calls left that take one iteration
	denoiser         *Denoiser
	path             engine.Draw

	// The current call's arguments.
	dst, x, y                        []float32
	a, b, c                          float32
	weight                           float64
	singleTask, doubleTask, slowTask parallel.Task
}

type quickScratch struct {
	u, change, zeros vec.Patch
	flow             *scene.Flow
}

// NewPotential returns the potential of a posterior.
func NewPotential(posterior *scene.Posterior) *Potential {
	parts := posterior.Parts
	p := &Potential{Posterior: posterior, changes: make([]float64, len(parts)), samples: make([]float64, len(parts))}
	p.scratch = parallel.NewPerWorker(p.Scheduler, func() *quickScratch {
		size := vec.SizeOf(parts[0].Inset(-scene.Margin))
		plane := func() vec.Patch { return vec.NewPlane(size, vec.Size{Rows: 1}) }
		return &quickScratch{plane(), plane(), vec.Zeros(size.Cols), scene.NewFlow(size)}
	})
	p.singleTask, p.doubleTask, p.slowTask = p.moveOnce, p.moveTwice, p.moveSlowly
	return p
}

// Facts implements engine.Splitting. A λ beyond 4σ² would hardly lengthen the step.
func (p *Potential) Facts() engine.Facts {
	variance, alpha := p.Unit*p.Unit/float64(p.Precision), float64(p.Weight)/p.Unit
	return engine.Facts{
		Lipschitz:  p.Gain * p.Gain / variance,
		Lambda:     min(4*variance, smoothing/(alpha*alpha)),
		Variance:   p.Unit * p.Unit,
		Unit:       p.Unit,
		Controlled: p.Controlled(),
	}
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
	codec.Natural(c, &p.singles)
	slow := p.denoiser != nil
	c.Bool(&slow)
	if slow {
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
func (p *Potential) Move(
	ctx context.Context, dst []float32, a float64, x []float32, b float64, y []float32, c float64, envelope engine.Envelope,
) error {
	p.dst, p.x, p.y, p.a, p.b, p.c = dst, x, y, float32(a), float32(b), float32(c)
	p.weight = envelope.Lambda * float64(p.Weight)
	if p.singles > 0 && !envelope.Cold {
		p.singles--
		return p.Scheduler.Run(ctx, len(p.Parts), p.singleTask)
	}
	if envelope.Cold || p.denoiser == nil {
		err := p.Scheduler.Run(ctx, len(p.Parts), p.doubleTask)
		if change := math.Sqrt(floats.Sum(p.changes) / floats.Sum(p.samples)); err != nil || !(change > tolerance) {
			if change <= oneIsEnough {
				p.singles = trialEvery - 1
			}
			return err
		}
		p.slowPath().Forget()
	}
	if err := p.denoiser.Solve(ctx, x, p.weight, tolerance); err != nil {
		return err
	}
	return p.Scheduler.Run(ctx, len(p.Parts), p.slowTask)
}

func (p *Potential) moveOnce(worker, part int) error {
	s, pixels := p.scratch.Of(worker), p.Parts[part]
	slope, terms := p.Slope(worker, part, p.x), scene.Terms(pixels)
	links := p.Links.Of(terms)
	vec.Ascend(s.flow.Pair, vec.Pair{Across: s.zeros, Down: s.zeros}, slope.X.At(-1, -1), &links,
		vec.SizeOf(terms), newSchedule(p.weight).dualStep())
	p.finish(pixels, slope, s.flow.Corner(pixels.Sub(terms.Min)))
	return nil
}

// moveTwice works on the part with a margin of two pixels, one for each
// iteration. Values near the margin's edge are wrong, and never used.
func (p *Potential) moveTwice(worker, part int) error {
	s, pixels, steps := p.scratch.Of(worker), p.Parts[part], newSchedule(p.weight)
	slope, around := p.Slope(worker, part, p.x), pixels.Inset(-scene.Margin)
	links, size := p.Links.Of(around), vec.Size{Rows: around.Dy() - 1, Cols: around.Dx() - 1}
	x, inner := slope.X.At(-scene.Margin, -scene.Margin), pixels.Sub(around.Min)
	_, ahead := steps.shares()
	vec.Ascend(s.flow.Pair, vec.Pair{Across: s.zeros, Down: s.zeros}, x, &links, size, steps.dualStep())
	vec.Diverge(s.u, size, 1, x, 0, s.zeros, -ahead*float32(p.weight), s.flow.Pair)

	// The rows at which Dᵀp is compared before and after.
	sampled := func(k int) vec.Pair { return s.flow.Corner(inner.Add(image.Pt(0, k*samplingStep))) }
	samples, row := scene.Ceil(pixels.Dy(), samplingStep), vec.Size{Rows: 1, Cols: pixels.Dx()}
	for k := range samples {
		vec.Diverge(s.change.At(k, 0), row, 0, s.zeros, 0, s.zeros, 1, sampled(k))
	}
	vec.Ascend(s.flow.Pair, s.flow.Pair, s.u, &links, size, steps.next().dualStep())
	p.changes[part], p.samples[part] = 0, float64(samples*row.Cols)
	for k := range samples {
		vec.Diverge(s.change, row, -1, s.change.At(k, 0), 0, s.zeros, 1, sampled(k))
		p.changes[part] += float64(vec.Dot(s.change.Row(0, row.Cols), s.change.Row(0, row.Cols)))
	}
	p.finish(pixels, slope, s.flow.Corner(inner))
	return nil
}

func (p *Potential) moveSlowly(worker, part int) error {
	r := p.Parts[part]
	p.finish(r, p.Slope(worker, part, p.x), p.denoiser.flows[part].Corner(r.Sub(scene.Terms(r).Min)))
	return nil
}

func (p *Potential) finish(r image.Rectangle, slope scene.Slope, flow vec.Pair) {
	misfit := p.c * p.Precision
	vec.Diverge(slope.Plus, vec.SizeOf(r), misfit, slope.Plus, -misfit, slope.Minus, p.c*p.Weight, flow)
	for i := range r.Dy() {
		vec.Blend(p.Row(p.dst, r, i), 1, slope.Plus.Row(i, r.Dx()), p.a, slope.X.Row(i, r.Dx()), p.b, p.Row(p.y, r, i))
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
