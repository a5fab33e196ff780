package energy

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/conv"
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

// Finer returns the same field in enough parts for many workers, if it has few and the PSF is small. That is a little more work in all.
func (f *Field) Finer() *Field {
	const enough = 16
	size := f.Parts[0].Size()
	rows := max(size.Y*len(f.Parts)/enough, 3*(f.Margin.Y+1))
	if f.Whole || rows >= size.Y {
		return f
	}
	partition := f.Partition
	partition.Parts = f.Split(box.Pt(size.X, rows, size.Z))
	return (&Field{Energy: f.Energy, Scale: f.Scale, Scheduler: f.Scheduler, Partition: partition}).prepare()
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
