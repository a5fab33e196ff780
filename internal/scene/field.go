package scene

import (
	"context"
	"image"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/internal/conv"
	"example.com/carom/internal/eventqueue"
	"example.com/carom/internal/vec"
)

// A Field evaluates the energy and its gradient on whole float32 images, in
// parts that fit the cache.
type Field struct {
	*Scene
	Scale
	Scheduler *eventqueue.Scheduler
	// Precision and Weight are 1/σ² and α, in the field's units.
	Precision, Weight float32

	// Parts cover the grid. The first is the largest.
	Parts []image.Rectangle

	parts               []part
	links               Links
	ramp                vec.Ramp
	scratch             eventqueue.PerWorker[fieldScratch]
	squares, variations []float64 // by part

	// The current call's arguments.
	dst, x                   []float32
	softness                 float32
	gradientTask, energyTask eventqueue.Task
}

// A part has its own copy of the observations that its pixels reach.
type part struct {
	pixels         image.Rectangle
	observed, seen vec.Patch
}

type fieldScratch struct {
	blur, adjoint *conv.Convolver
	x, tv         vec.Patch
	flow          *Flow
}

// NewField returns a field whose values count in units of the given size.
func NewField(s *Scene, w Weights, unit float64, scheduler *eventqueue.Scheduler) *Field {
	f := &Field{Scene: s, Scale: Scale{s.Mean, unit}, Scheduler: scheduler, links: s.NewLinks()}
	f.SetWeights(w)
	// Each part recomputes a margin as wide as the PSF, so a large PSF needs large parts.
	pixels := s.Split(image.Pt(max(256, 6*s.Blur.Size.X), max(32, 4*s.Blur.Size.Y)))
	reached := s.Blur.Reaches(pixels[0])
	f.Parts, f.ramp = pixels, vec.NewRamp(reached.Dx()+1)
	f.squares, f.variations = make([]float64, len(pixels)), make([]float64, len(pixels))
	for _, r := range pixels {
		f.parts = append(f.parts, f.newPart(r))
	}
	f.scratch = eventqueue.NewPerWorker(scheduler, func() *fieldScratch {
		terms := vec.SizeOf(Terms(pixels[0]))
		return &fieldScratch{
			blur:    conv.New(s.Blur, s.Blur.Reads(reached).Size(), conv.Valid),
			adjoint: conv.New(s.Blur.Adjoint(), reached.Size(), conv.Valid),
			x:       vec.NewPlane(terms, vec.Size{Rows: 1, Cols: 1}),
			tv:      vec.NewPlane(terms, vec.Size{}),
			flow:    NewFlow(terms),
		}
	})
	f.gradientTask, f.energyTask = f.gradientOfPart, f.energyOfPart
	return f
}

func (f *Field) newPart(pixels image.Rectangle) part {
	reached := f.Blur.Reaches(pixels)
	room := func() vec.Patch {
		stride := vec.RoundUp(reached.Dx(), vec.Lanes)
		return vec.NewPatch(vec.Aligned(reached.Dy()*stride+vec.Lanes), stride)
	}
	p := part{pixels, room(), f.ramp.Mask(reached.Dx())}
	f.Narrow(p.observed, f.Observed, reached, f.Scale)
	if !f.Complete() || f.Clip(reached, f.Frame) != reached {
		p.seen = room()
		f.Gather(p.seen, f.Seen, reached)
	}
	return p
}

// SetWeights changes σ and α, which are in the user's units.
func (f *Field) SetWeights(w Weights) {
	ratio := f.Unit / w.Sigma
	f.Precision, f.Weight = float32(ratio*ratio), float32(w.Alpha*f.Unit)
}

// Gradient sets dst to the energy's gradient, with √(|∇x|² + softness) for each TV term.
func (f *Field) Gradient(ctx context.Context, dst, x []float32, softness float32) error {
	f.dst, f.x, f.softness = dst, x, softness
	return f.Scheduler.Run(ctx, len(f.parts), f.gradientTask)
}

// Energy returns the energy at x.
func (f *Field) Energy(ctx context.Context, x []float32) (float64, error) {
	squares, variation, err := f.Terms(ctx, x)
	return float64(f.Precision)*squares/2 + float64(f.Weight)*variation, err
}

// Terms returns ‖Hx − y‖² and TV(x).
func (f *Field) Terms(ctx context.Context, x []float32) (squares, variation float64, err error) {
	f.x = x
	err = f.Scheduler.Run(ctx, len(f.parts), f.energyTask)
	return floats.Sum(f.squares), floats.Sum(f.variations), err
}

// residual returns Hx − y for the observations that a part reaches. It lies in the adjoint's input.
func (f *Field) residual(s *fieldScratch, p *part, x []float32) vec.Patch {
	reached := f.Blur.Reaches(p.pixels)
	read := f.Blur.Reads(reached)
	f.Gather(s.blur.Input(read), x, read)
	residual := s.adjoint.Input(reached)
	vec.Advance(residual, s.blur.Output(reached), p.observed, p.seen, vec.SizeOf(reached), -1)
	return residual
}

// Misfit returns Hᵀ(Hx − y) over one of the Parts, in a worker's scratch space.
func (f *Field) Misfit(worker, part int, x []float32) vec.Patch {
	s, p := f.scratch.Of(worker), &f.parts[part]
	f.residual(s, p, x)
	return s.adjoint.Output(p.pixels)
}

// directions fills the flow for some terms, and returns their total variation.
func (f *Field) directions(s *fieldScratch, terms image.Rectangle, softness float32) float32 {
	x := s.x
	f.Gather(x, f.x, Touched(terms))
	links := f.links.Of(terms)
	links.Inside = f.ramp.Row(terms.Dx())
	return vec.Directions(s.flow.Pair, x, x, &links, vec.SizeOf(terms), 0, softness)
}

func (f *Field) gradientOfPart(worker, i int) error {
	s, p := f.scratch.Of(worker), &f.parts[i]
	misfit, tv, terms := f.Misfit(worker, i, f.x), s.tv, Terms(p.pixels)
	f.directions(s, terms, f.softness)
	s.flow.Adjoint(tv, p.pixels.Sub(terms.Min))
	for row := range p.pixels.Dy() {
		dst := f.Row(f.dst, p.pixels, row)
		a, b := misfit.Row(row, len(dst)), tv.Row(row, len(dst))
		vec.Blend(dst, f.Precision, a, f.Weight, b, 0, b)
	}
	return nil
}

func (f *Field) energyOfPart(worker, i int) error {
	s, p := f.scratch.Of(worker), &f.parts[i]
	own := f.Blur.Trail()
	residual, squares := f.residual(s, p, f.x).At(own.Y, own.X), 0.0
	for row := range p.pixels.Dy() {
		r := residual.Row(row, p.pixels.Dx())
		squares += float64(vec.Dot(r, r))
	}
	f.squares[i], f.variations[i] = squares, float64(f.directions(s, p.pixels, Sharp))
	return nil
}
