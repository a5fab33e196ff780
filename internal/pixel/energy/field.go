package energy

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/conv"
	"example.com/carom/internal/numeric/spectral"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/pixel/grid"
)

// A Field evaluates an energy and its gradient on whole float32 images, in parts that fit the cache.
type Field struct {
	*Energy
	grid.Scale
	Scheduler *parallel.Scheduler
	Partition
	// Evaluators are the terms'.
	Evaluators []Evaluator

	windows parallel.PerWorker[Window]
	values  [][]float64 // by term and part
	ones    []float32   // by term
	finer   *Field      // which follows its bindings

	// The current call's arguments.
	dst                     vec.Patch
	x, gains, softness      []float32
	gradientTask, valueTask parallel.Task
	filters                 map[*float64]*spectral.Filter // by kernel
}

// NewField returns a field whose values count in units of the given size.
func NewField(e *Energy, unit float64, scheduler *parallel.Scheduler) *Field {
	return newField(e, e.Scale(unit), scheduler, e.Partition())
}

// Only returns a field for one term that is not a likelihood, on the same scale and in the given parts.
func (f *Field) Only(term int, parts []box.Box) *Field {
	e := f.Energy.Only(term)
	return newField(e, f.Scale, f.Scheduler, Partition{grid: &e.Grid, Parts: parts, Margin: e.Halo().Mul(2)})
}

// Finer returns the same field in enough parts for many workers, if it has few and the PSF is small. That is a little more work in all.
// It is for one call, before any Rebind.
func (f *Field) Finer() *Field {
	const enough = 16
	size := f.Parts[0].Size()
	rows := max(size.Y*len(f.Parts)/enough, 3*(f.Margin.Y+1))
	if f.Whole || rows >= size.Y {
		return f
	}
	partition := f.Partition
	partition.Parts = f.Split(box.Pt(size.X, rows, size.Z))
	f.finer = newField(f.Energy, f.Scale, f.Scheduler, partition)
	return f.finer
}

func newField(e *Energy, scale grid.Scale, scheduler *parallel.Scheduler, partition Partition) *Field {
	f := &Field{Energy: e, Scale: scale, Scheduler: scheduler, Partition: partition, ones: slices.Repeat([]float32{1}, len(e.Terms))}
	f.windows = parallel.NewPerWorker(f.Scheduler, func() *Window {
		return &Window{Buffer: conv.NewBuffer(f.WindowSize(), box.Point{Z: f.Margin.Z}), Sum: NewSum(f.Parts[0].Size())}
	})
	for _, term := range f.Terms {
		f.Evaluators, f.values = append(f.Evaluators, term.NewEvaluator(f)), append(f.values, make([]float64, len(f.Parts)))
	}
	f.gradientTask, f.valueTask = f.gradientOfPart, f.valuesOfPart
	return f
}

// Rebind makes a likelihood's mean Hx + background, beyond any background that the term was made with. That is on the grid and
// in the user's units, and replaces the last one. The term and its Identity stay as they are, so no other chain sees it, and no checkpoint holds it.
//
// It must come between epochs. Values, gradients and tiles follow, but a quadratic keeps its Hessian, since velocities and control variates need a fixed one.
// A refused background changes nothing.
func (f *Field) Rebind(term int, background []float64) error {
	likelihood, ok := f.Evaluators[term].(Rebinder)
	if !ok || len(background) != f.Pixels() {
		return errors.New("a background needs a likelihood, and a value for each pixel of the grid")
	}
	if err := likelihood.Rebind(background); err != nil || f.finer == nil {
		return err
	}
	return f.finer.Rebind(term, background)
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

// Evaluate sets dst to what add leaves in the sum of each window on x, given the coefficient c.
func (f *Field) Evaluate(ctx context.Context, dst, x []float32, add func(w *Window, c float32), c float32) error {
	patch := f.Patch(dst)
	return f.EachPart(ctx, func(worker, part int) error {
		w := f.Open(worker, part, x)
		add(w, c)
		w.Store(patch)
		return nil
	})
}

// Gradient sets dst to the energy's gradient, with softness as in Evaluator.
func (f *Field) Gradient(ctx context.Context, dst vec.Patch, x, softness []float32) error {
	return Weighted{f, f.ones}.Gradient(ctx, dst, x, softness)
}

// Weighted is a field with a gain on each term, for its Gradient alone. A Field has none, so its tiles cannot disagree with its gradient.
type Weighted struct {
	*Field
	Gains []float32
}

// Weighted returns the field with gains of its own, which start at 1.
func (f *Field) Weighted() Weighted { return Weighted{f, slices.Clone(f.ones)} }

// Gradient is the field's, with the gains.
func (f Weighted) Gradient(ctx context.Context, dst vec.Patch, x, softness []float32) error {
	f.dst, f.x, f.gains, f.softness = dst, x, f.Gains, softness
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
	for k := range f.Terms {
		sum += f.LastValue(k)
	}
	return sum, err
}

// LastValue returns a term's share in the last Value.
func (f *Field) LastValue(term int) float64 { return floats.Sum(f.values[term]) }

func (f *Field) valuesOfPart(worker, part int) error {
	w := f.Open(worker, part, f.x)
	for k, term := range f.Evaluators {
		f.values[k][part] = term.Energy(w)
	}
	return nil
}
