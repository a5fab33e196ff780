package scene

import (
	"context"
	"image"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/internal/parallel"
	"example.com/carom/internal/vec"
)

// A Field evaluates the energy and its gradient on whole float32 images, in
// parts that fit the cache.
type Field struct {
	*Scene
	Scale
	*misfit
	Scheduler *parallel.Scheduler
	// Precision and Weight are 1/σ² and α, in the field's units.
	Precision, Weight float32
	// Parts cover the grid. The first is the largest.
	Parts []image.Rectangle
	Links Links

	ramp                 vec.Ramp
	flows                parallel.PerWorker[Flow]
	residues, variations []float64 // by part

	// The current call's arguments.
	dst                     vec.Patch
	x                       []float32
	softness                float32
	gradientTask, termsTask parallel.Task
}

// NewField returns a field whose values count in units of the given size.
func NewField(s *Scene, w Weights, unit float64, scheduler *parallel.Scheduler) *Field {
	f := &Field{Scene: s, Scale: Scale{s.Mean, unit}, Scheduler: scheduler, Links: s.NewLinks()}
	// Each part recomputes a margin as wide as the PSF, so a large PSF needs large parts.
	f.Parts = s.Split(image.Pt(max(320, 6*s.Blur.Size.X), max(64, 4*s.Blur.Size.Y)))
	f.misfit = newMisfit(s, f.Scale, f.Parts, scheduler)
	f.SetWeights(w)
	terms := vec.SizeOf(Terms(f.Parts[0]))
	f.ramp = vec.NewRamp(terms.Cols)
	f.flows = parallel.NewPerWorker(scheduler, func() *Flow { return NewFlow(terms) })
	f.residues, f.variations = make([]float64, len(f.Parts)), make([]float64, len(f.Parts))
	f.gradientTask, f.termsTask = f.gradientOfPart, f.termsOfPart
	return f
}

// SetWeights changes σ and α, which are in the user's units.
func (f *Field) SetWeights(w Weights) {
	ratio := f.Unit / w.Sigma
	f.Precision, f.Weight = float32(ratio*ratio), float32(w.Alpha*f.Unit)
	f.delicate = w.Sigma*w.Alpha < 5e-4*float64(max(f.Blur.Size.X, f.Blur.Size.Y))
}

// Gradient sets dst to the energy's gradient, with √(|∇x|² + softness) for each TV term.
func (f *Field) Gradient(ctx context.Context, dst vec.Patch, x []float32, softness float32) error {
	f.dst, f.x, f.softness = dst, x, softness
	return f.Scheduler.Run(ctx, len(f.Parts), f.gradientTask)
}

// Energy returns the energy at x.
func (f *Field) Energy(ctx context.Context, x []float32) (float64, error) {
	squares, variation, err := f.Terms(ctx, x)
	return float64(f.Precision)*squares/2 + float64(f.Weight)*variation, err
}

// Terms returns ‖Hx − y‖² and TV(x).
func (f *Field) Terms(ctx context.Context, x []float32) (squares, variation float64, err error) {
	f.x = x
	err = f.Scheduler.Run(ctx, len(f.Parts), f.termsTask)
	return floats.Sum(f.residues), floats.Sum(f.variations), err
}

// directions fills a worker's flow for some terms, whose first pixel is at x, and
// returns their total variation.
func (f *Field) directions(worker int, x vec.Patch, terms image.Rectangle, softness float32) float32 {
	links := f.Links.Of(terms)
	links.Inside = f.ramp.Row(terms.Dx())
	return vec.Directions(f.flows.Of(worker).Pair, x, x, &links, vec.SizeOf(terms), 0, softness)
}

func (f *Field) gradientOfPart(worker, part int) error {
	r, slope := f.Parts[part], f.Slope(worker, part, f.x)
	terms := Terms(r)
	f.directions(worker, slope.X.At(-1, -1), terms, f.softness)
	vec.Diverge(slope.Plus, vec.SizeOf(r), f.Precision, slope.Plus, -f.Precision, slope.Minus, f.Weight,
		f.flows.Of(worker).Corner(r.Sub(terms.Min)))
	vec.Copy(f.dst.Corner(r), slope.Plus, vec.SizeOf(r))
	return nil
}

func (f *Field) termsOfPart(worker, part int) error {
	squares, x := f.squares(worker, part, f.x)
	f.residues[part], f.variations[part] = squares, float64(f.directions(worker, x, f.Parts[part], Sharp))
	return nil
}
