package likelihood

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"iter"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/conv"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/forward"
)

// A gaussianEvaluator works on one part of the image at a time.
type gaussianEvaluator struct {
	// Gaussian is the chain's own copy, whose Observed is unbound less the background. Its tiles read that.
	*Gaussian
	unbound   []float64
	field     *energy.Field
	precision float32
	parts     []gaussianPart
	normal    *conv.Stencil // HᵀH, if one pass of it costs less than two of H
	scratch   parallel.PerWorker[gaussianScratch]
}

// A gaussianPart has its own copy of the observations that its pixels reach.
type gaussianPart struct {
	pixels, reached   box.Box
	observed, weights vec.Patch
	// backProjected is Hᵀy, if the part can use the normal stencil. It then needs the observations too seldom to keep them.
	backProjected *vec.Patch
}

// gaussianScratch has a worker's passes. Those that read its window are made at the first sight of it.
type gaussianScratch struct{ blur, adjoint, normal forward.Pass }

// largestNormal is the number of weights above which working out HᵀH takes too long.
const largestNormal = 1 << 13

// NewEvaluator implements energy.Term.
func (g *Gaussian) NewEvaluator(f *energy.Field) energy.Evaluator { return g.newEvaluator(f) }

func (g *Gaussian) newEvaluator(f *energy.Field) *gaussianEvaluator {
	e := &gaussianEvaluator{Gaussian: new(*g), unbound: g.Observed, field: f, precision: g.precision(f.Unit)}
	e.Model = new(*g.Model)
	reached, window := f.ReachedSize(g.Model), f.WindowSize()
	if g.Stationary && !f.Whole && len(g.Blur.Weights) <= largestNormal && g.uniform() && !g.TwoPasses {
		twoPasses := conv.Cost(g.Blur, window, conv.Valid) + conv.Cost(g.Blur.Adjoint(), reached, conv.Valid)
		if normal := g.Blur.Normal(); conv.Cost(normal, window, conv.Valid) < twoPasses {
			e.normal = &normal
		}
	}
	e.scratch = parallel.NewPerWorker(f.Scheduler, func() *gaussianScratch {
		return &gaussianScratch{adjoint: f.NewAdjoint(g.Model)}
	})
	ramp := vec.NewRamp(reached.X)
	for part := range f.Parts {
		e.parts = append(e.parts, e.newPart(part, ramp))
	}
	e.copyObserved()
	return e
}

func (e *gaussianEvaluator) newPart(part int, ramp vec.Ramp) gaussianPart {
	pixels, reached := e.field.Parts[part], e.field.Reached(e.Model, part)
	p := gaussianPart{pixels: pixels, reached: reached, weights: ramp.Mask(reached.Dx())}
	if !e.uniform() || e.Clip(reached, e.Sites) != reached {
		p.weights = vec.NewTight(reached.Size())
		e.Gather(p.weights, e.weights, reached)
	} else if e.normal != nil && reached == e.Reach.Touching(pixels) {
		p.backProjected = new(vec.NewTight(pixels.Size()).Covering(pixels))
		return p
	}
	p.observed = vec.NewTight(reached.Size())
	return p
}

// copyObserved gives each part its copy of y, or of Hᵀy.
func (e *gaussianEvaluator) copyObserved() {
	for _, p := range e.parts {
		if p.backProjected == nil {
			e.Narrow(p.observed, e.Observed, p.reached, e.field.Scale)
			continue
		}
		adjoint := e.scratch.Of(0).adjoint
		e.Narrow(adjoint.Input(p.reached), e.Observed, p.reached, e.field.Scale)
		vec.Copy(p.backProjected.Corner(p.pixels), adjoint.Output(p.pixels), p.pixels.Size())
	}
}

// Rebind implements energy.Rebinder.
func (e *gaussianEvaluator) Rebind(background []float64) error {
	if sum := floats.Sum(background); math.IsNaN(sum - sum) {
		return errors.New("a background must be finite")
	}
	if &e.Observed[0] == &e.unbound[0] { // which other chains share
		e.Observed = make([]float64, len(e.unbound))
	}
	floats.SubTo(e.Observed, e.unbound, background)
	e.copyObserved()
	return nil
}

func (e *gaussianEvaluator) passes(w *energy.Window) *gaussianScratch {
	s := e.scratch.Of(w.Worker)
	if s.blur == nil {
		s.blur = e.field.NewApply(e.Model, w, e.mode)
		if e.normal != nil {
			s.normal = conv.Over(w.Buffer, *e.normal, conv.Valid)
		}
	}
	return s
}

// residual returns the weighted Hx − data·y for the observations that a part reaches, in the adjoint's input.
func (e *gaussianEvaluator) residual(w *energy.Window, data float32) vec.Patch {
	s, p := e.passes(w), &e.parts[w.Part]
	residual, observed := s.adjoint.Input(p.reached), p.observed
	if p.backProjected != nil {
		observed = residual
		e.Narrow(observed, e.Observed, p.reached, e.field.Scale)
	}
	vec.Advance(residual, s.blur.Output(p.reached), observed, p.weights, p.reached.Size(), -data)
	return residual
}

func (e *gaussianEvaluator) Energy(w *energy.Window) (squares float64) {
	for _, r := range e.ownResiduals(w) {
		squares += float64(vec.Dot(r, r))
	}
	return float64(e.precision) * squares / 2
}

// ownResiduals yields the rows of those at a window's own pixels, each with the index of its first.
func (e *gaussianEvaluator) ownResiduals(w *energy.Window) iter.Seq2[int, []float32] {
	return func(yield func(int, []float32) bool) {
		reached := e.parts[w.Part].reached
		residual, own := e.residual(w, 1).Covering(reached), w.Pixels.Intersect(reached)
		for row := range own.Rows {
			if !yield(e.Index(row), residual.Run(row, own.Dx())) {
				return
			}
		}
	}
}

// unitGradient returns the gradient at a precision of 1, as plus less minus unless that is nil. The data count
// with the given share.
func (e *gaussianEvaluator) unitGradient(w *energy.Window, data float32) (plus vec.Patch, minus *vec.Patch) {
	s, p := e.passes(w), &e.parts[w.Part]
	if p.backProjected != nil {
		return s.normal.Output(w.Pixels).Covering(w.Pixels), p.backProjected
	}
	if residual := e.residual(w, data); e.uneven {
		vec.Multiply(residual, residual, p.weights, p.reached.Size())
	}
	return s.adjoint.Output(w.Pixels).Covering(w.Pixels), nil
}

func (e *gaussianEvaluator) addGradientTo(s *energy.Sum, w *energy.Window, c float32) {
	plus, minus := e.unitGradient(w, 1)
	s.Add(c, plus)
	if minus != nil {
		s.Add(-c, *minus)
	}
}

func (e *gaussianEvaluator) AddGradient(w *energy.Window, c float32, _ []float32) {
	e.addGradientTo(&w.Sum, w, c*e.precision)
}
