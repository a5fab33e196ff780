package proximal

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/grid"
	"example.com/carom/internal/pixel/precondition"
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
	*precondition.Posterior
	prior            int // the kinked term
	priorWeight      float32
	halo             box.Point
	scratch          parallel.PerWorker[quickScratch]
	changes, samples []float64 // by part
	singles          int       // calls left that take one iteration
	denoiser         *Denoiser
	subgradient      vec.Patch // the denoiser's
	path             engine.Draw

	// The current call's arguments.
	x                                []float32
	dst, y                           vec.Patch
	a, b, c                          float32
	weight                           float64
	singleTask, doubleTask, slowTask parallel.Task
}

type quickScratch struct {
	dual energy.Dual
	// first holds the iterate between two steps, and row Kᵀp along one row.
	first  energy.Window
	row    energy.Sum
	before vec.Patch
}

// NewPotential returns the potential of a posterior.
func NewPotential(posterior *precondition.Posterior) *Potential {
	parts := posterior.Parts
	p := &Potential{
		Posterior: posterior, prior: posterior.Kinked(), halo: posterior.Halo(),
		priorWeight: float32(posterior.Limits().Weight * posterior.Unit),
		dst:         posterior.Patch(nil), y: posterior.Patch(nil),
		changes: make([]float64, len(parts)), samples: make([]float64, len(parts)),
	}
	p.scratch = parallel.NewPerWorker(p.Scheduler, func() *quickScratch {
		size := parts[0].Grow(p.halo).Size()
		return &quickScratch{
			p.Evaluators[p.prior].NewDual(size), energy.Window{Sum: energy.NewSum(size)},
			energy.NewSum(box.Pt(size.X, 1, 1)), vec.NewTight(box.Pt(size.X, grid.Ceil(size.Y*size.Z, samplingStep), 1)),
		}
	})
	p.singleTask, p.doubleTask, p.slowTask = p.moveOnce, p.moveTwice, p.moveSlowly
	return p
}

// Facts implements engine.Splitting. A λ beyond 4σ² would hardly lengthen the step.
func (p *Potential) Facts() engine.Facts {
	precision := p.Outline().Precision()
	// The steps are part of a checkpoint's fingerprint, so they keep the rounding of the kernels' weights.
	rounded := float64(float32(precision*p.Unit*p.Unit)) / (p.Unit * p.Unit)
	alpha := float64(p.priorWeight) / p.Unit
	return engine.Facts{
		Lipschitz:  p.Limits().Lipschitz * rounded / precision,
		Lambda:     min(4/rounded, smoothing/(alpha*alpha)),
		Variance:   p.Unit * p.Unit,
		Unit:       p.Unit,
		Controlled: p.Controlled(),
	}
}

// Start implements engine.Potential.
func (p *Potential) Start() []float32 { return p.X }

// Energy implements engine.Potential.
func (p *Potential) Energy(ctx context.Context, x []float32, _ engine.Envelope) (float64, error) {
	return p.Value(ctx, x)
}

// Sync implements engine.Splitting.
func (p *Potential) Sync(c *codec.Codec) {
	p.Posterior.Sync(c)
	p.SyncSolver(c)
}

// SyncSolver implements engine.Splitting.
func (p *Potential) SyncSolver(c *codec.Codec) {
	codec.Natural(c, &p.singles)
	slow := p.denoiser != nil
	c.Bool(&slow)
	if slow {
		p.slowPath().Sync(c)
	} else {
		p.denoiser = nil
	}
}

func (p *Potential) slowPath() *Denoiser {
	if p.denoiser == nil {
		p.denoiser = NewDenoiser(p.Field)
		p.subgradient = p.Patch(p.denoiser.Subgradient)
	}
	return p.denoiser
}

// Move implements engine.Potential. The envelope's gradient is α·Kᵀp.
func (p *Potential) Move(
	ctx context.Context, dst []float32, a float64, x []float32, b float64, y []float32, c float64, envelope engine.Envelope,
) error {
	p.dst.Adopt(dst)
	p.y.Adopt(y)
	p.x, p.a, p.b, p.c = x, float32(a), float32(b), float32(c)
	p.weight = envelope.Lambda * float64(p.priorWeight)
	if p.singles > 0 && !envelope.Cold {
		p.singles--
		return p.EachPart(ctx, p.singleTask)
	}
	if envelope.Cold || p.denoiser == nil {
		err := p.EachPart(ctx, p.doubleTask)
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
	return p.EachPart(ctx, p.slowTask)
}

func (p *Potential) moveOnce(worker, part int) error {
	w, dual := p.Open(worker, part, p.x), p.scratch.Of(worker).dual
	dual.Cover(w.Pixels)
	dual.Ascend(w, 0, newSchedule(p.weight).dualStep())
	dual.AddAdjoint(p.smooth(w), p.c*p.priorWeight)
	p.finish(w)
	return nil
}

// moveTwice takes its first step with a halo round the part, which is what the second reads.
func (p *Potential) moveTwice(worker, part int) error {
	w, s, steps := p.Open(worker, part, p.x), p.scratch.Of(worker), newSchedule(p.weight)
	_, ahead := steps.shares()
	first := &s.first
	first.X = w.X
	first.Begin(w.Pixels.Grow(p.halo))
	s.dual.Cover(first.Pixels)
	s.dual.Ascend(first, 0, steps.dualStep())
	first.Add(1, w.X)
	s.dual.AddAdjoint(&first.Sum, -ahead*float32(p.weight))
	first.X, first.Pixels = first.Total(), w.Pixels

	// Kᵀp is compared before and after, along a few rows.
	samples, cols := grid.Ceil(w.Pixels.Dy()*w.Pixels.Dz(), samplingStep), w.Pixels.Dx()
	subgradient := func(k int) []float32 {
		row := box.At(w.Pixels.Min().Add(w.Pixels.Size().Place(k*samplingStep*cols)), box.Pt(cols, 1, 1))
		s.row.Begin(row)
		s.dual.AddAdjoint(&s.row, 1)
		return s.row.Total().Corner(row).Row(0, cols)
	}
	for k := range samples {
		copy(s.before.Row(k, cols), subgradient(k))
	}
	s.dual.Ascend(first, 1, steps.next().dualStep())
	p.changes[part], p.samples[part] = 0, float64(samples*cols)
	for k := range samples {
		change := s.before.Row(k, cols)
		vec.Blend(change, -1, change, 1, subgradient(k), 0, change)
		p.changes[part] += float64(vec.Dot(change, change))
	}
	s.dual.AddAdjoint(p.smooth(w), p.c*p.priorWeight)
	p.finish(w)
	return nil
}

func (p *Potential) moveSlowly(worker, part int) error {
	w := p.Open(worker, part, p.x)
	p.smooth(w).Add(p.c*p.priorWeight, p.subgradient)
	p.finish(w)
	return nil
}

// smooth adds the smooth terms' share to a window's sum, and returns that.
func (p *Potential) smooth(w *energy.Window) *energy.Sum {
	for k, term := range p.Evaluators {
		if k != p.prior {
			term.AddGradient(w, p.c, nil)
		}
	}
	return &w.Sum
}

func (p *Potential) finish(w *energy.Window) {
	w.Add(p.a, w.X)
	w.Add(p.b, p.y)
	w.Store(p.dst)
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
	p.Crop(p.path.PathVariance, pathVariance, grid.Scale{Unit: p.Unit * p.Unit})
	return p.path, err
}
