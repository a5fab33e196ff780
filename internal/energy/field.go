package energy

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/internal/box"
	"example.com/carom/internal/codec"
	"example.com/carom/internal/conv"
	"example.com/carom/internal/grid"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/vec"
)

// An Evaluator is a term on the whole image, in a field's units. Several workers may call it at once.
type Evaluator interface {
	// Energy returns that of the factors at the window's pixels.
	Energy(*Window) float64
	// AddGradient adds c times the gradient to the window's sum. Unless softness is nil, each
	// norm of the Outline is rounded to √(|Dx|² + its softness).
	AddGradient(w *Window, c float32, softness []float32)
	// NewDual returns a dual of zeros, for boxes of up to the given size.
	NewDual(box.Point) Dual
	NewQuadratic() Quadratic
}

// A Quadratic stands for a term in a Gaussian that follows the posterior from place to place. Its Hessian is Q.
type Quadratic interface {
	// Refit brings it nearer to the term, given that Gaussian's mean and one draw less the mean.
	Refit(mean, deviation []float32)
	// AddProduct adds c·Qx to the window's sum, and AddGradient c times its own gradient.
	AddProduct(w *Window, c float32)
	AddGradient(w *Window, c float32)
	// AddRowSums adds c times a bound on the sum of the sizes of each row of Q.
	AddRowSums(dst []float32, c float32)
	Sync(*codec.Codec)
}

// A Curved quadratic stands for a smooth term whose Hessian depends on where it is taken.
type Curved interface{ Linearise(mean []float32) }

// A Dual is the variable p of a term that is written as the most of ⟨p, Kx⟩ − f*(p), times the
// term's Weight if it is kinked. It holds the factors that touch a box, so that
// parts of the image need not wait for each other.
type Dual interface {
	// Cover says where the box lies.
	Cover(box.Box)
	// Ascend takes a proximal step from keep·p along (step/‖K‖²)·Kx, for the window's pixels.
	Ascend(w *Window, keep, step float32)
	// AddAdjoint adds c·Kᵀp to a sum.
	AddAdjoint(s *Sum, c float32)
	Clear()
	Sync(*codec.Codec)
}

// A Window is a worker's copy of one part of an image, with a margin for all that its factors read.
type Window struct {
	Worker, Part int
	// X is in the grid's coordinates, and Buffer holds it.
	X      vec.Patch
	Buffer *conv.Buffer
	Sum
}

// A Field evaluates an energy and its gradient on whole float32 images, in parts that fit the cache.
type Field struct {
	*Energy
	grid.Scale
	Scheduler *parallel.Scheduler
	Partition
	// Evaluators are the terms'. Gains multiply them in Value and Gradient, and start at 1.
	Evaluators []Evaluator
	Gains      []float32

	windows parallel.PerWorker[Window]
	values  [][]float64 // by term and part

	// The current call's arguments.
	dst                     vec.Patch
	x, gains, softness      []float32
	gradientTask, valueTask parallel.Task
}

// NewField returns a field whose values count in units of the given size.
func NewField(e *Energy, unit float64, scheduler *parallel.Scheduler) *Field {
	return (&Field{Energy: e, Scale: e.Scale(unit), Scheduler: scheduler, Partition: e.Partition()}).prepare()
}

// Only returns a field for one term that is not the likelihood, on the same scale and in the given parts.
func (f *Field) Only(term int, parts []box.Box) *Field {
	e := f.Energy.Only(term)
	partition := Partition{model: e.Model, Parts: parts, Margin: e.Halo().Mul(2)}
	return (&Field{Energy: e, Scale: f.Scale, Scheduler: f.Scheduler, Partition: partition}).prepare()
}

func (f *Field) prepare() *Field {
	f.Gains = slices.Repeat([]float32{1}, len(f.Terms))
	f.windows = parallel.NewPerWorker(f.Scheduler, func() *Window {
		return &Window{Buffer: conv.NewBuffer(f.WindowSize(), box.Point{Z: f.Margin.Z}), Sum: NewSum(f.Parts[0].Size())}
	})
	for _, term := range f.Terms {
		f.Evaluators, f.values = append(f.Evaluators, term.NewEvaluator(f)), append(f.values, make([]float64, len(f.Parts)))
	}
	f.gradientTask, f.valueTask = f.gradientOfPart, f.valuesOfPart
	return f
}

// NewQuadratics returns one for each term.
func (f *Field) NewQuadratics() (quadratics []Quadratic) {
	for _, term := range f.Evaluators {
		quadratics = append(quadratics, term.NewQuadratic())
	}
	return quadratics
}

// Open returns a worker's window on a part of x, with an empty sum. It lasts until the worker's next one.
func (f *Field) Open(worker, part int, x []float32) *Window {
	w, around := f.windows.Of(worker), f.around(part)
	corner := w.Buffer.Input(around)
	f.Gather(corner, x, around)
	w.Worker, w.Part, w.X = worker, part, corner.Covering(around)
	w.Begin(f.Parts[part])
	return w
}

// EachPart runs a task for every part.
func (f *Field) EachPart(ctx context.Context, task parallel.Task) error {
	return f.Scheduler.Run(ctx, len(f.Parts), task)
}

// Evaluate sets dst to what add leaves in the sum of each window on x.
func (f *Field) Evaluate(ctx context.Context, dst, x []float32, add func(*Window)) error {
	patch := f.Patch(dst)
	return f.EachPart(ctx, func(worker, part int) error {
		w := f.Open(worker, part, x)
		add(w)
		w.Store(patch)
		return nil
	})
}

// Gradient sets dst to the energy's gradient, with softness as in Evaluator.
func (f *Field) Gradient(ctx context.Context, dst vec.Patch, x, softness []float32) error {
	f.dst, f.x, f.gains, f.softness = dst, x, f.Gains, softness
	return f.EachPart(ctx, f.gradientTask)
}

// WeightedGradient is Gradient with other gains, and no softness.
func (f *Field) WeightedGradient(ctx context.Context, dst vec.Patch, x, gains []float32) error {
	f.dst, f.x, f.gains, f.softness = dst, x, gains, nil
	return f.EachPart(ctx, f.gradientTask)
}

func (f *Field) gradientOfPart(worker, part int) error {
	w := f.Open(worker, part, f.x)
	for k, term := range f.Evaluators {
		term.AddGradient(w, f.gains[k], f.softness)
	}
	w.Store(f.dst)
	return nil
}

// Value returns the energy at x.
func (f *Field) Value(ctx context.Context, x []float32) (sum float64, err error) {
	f.x = x
	err = f.EachPart(ctx, f.valueTask)
	for k, gain := range f.Gains {
		sum += float64(gain) * f.LastValue(k)
	}
	return sum, err
}

// LastValue returns a term's share in the last Value, without its gain.
func (f *Field) LastValue(term int) float64 { return floats.Sum(f.values[term]) }

func (f *Field) valuesOfPart(worker, part int) error {
	w := f.Open(worker, part, f.x)
	for k, term := range f.Evaluators {
		f.values[k][part] = term.Energy(w)
	}
	return nil
}
