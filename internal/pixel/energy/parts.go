package energy

import (
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/conv"
	"example.com/carom/internal/pixel/forward"
)

// A Partition covers a grid with parts, each of which is evaluated in a window of its own.
type Partition struct {
	model *forward.Model
	// Parts begin with the largest. Whole means that there is one, because the blur
	// is so wide that it is best applied by transforms of the whole image.
	Parts []box.Box
	Whole bool
	// Margin is that of a window. It allows for two steps of a kinked term's dual.
	Margin box.Point
	// Cost is conv.Cost for the blur and its adjoint, on all of the image.
	Cost int
}

// Partition returns the one that is fastest.
func (e *Energy) Partition() Partition {
	const serial = 1.3 // for the rest of the work, which one part leaves to one worker
	p := Partition{model: e.Model, Parts: e.SmallParts(), Margin: e.Band().Max(e.Halo().Mul(2))}
	if e.Blur.Weights == nil {
		return p
	}
	p.Cost = len(p.Parts) * (conv.Cost(e.Blur, p.WindowSize(), conv.Valid) + conv.Cost(e.Blur, p.ReachedSize(), conv.Valid))
	if cost := 2 * conv.TransformCost(e.Torus()); e.Limits().Transformable && serial*float64(cost) < float64(p.Cost) {
		return Partition{e.Model, []box.Box{e.Bounds()}, true, e.Halo().Mul(2), cost}
	}
	return p
}

// SmallParts returns ones that fit the cache. Each recomputes a margin as wide as the PSF, so a large PSF needs larger ones.
func (e *Energy) SmallParts() []box.Box {
	reach := e.Band().Add(box.Cube(1))
	if e.Volume() {
		return e.Split(box.Pt(max(128, 6*reach.X), max(32, 5*reach.Y), max(16, 5*reach.Z)))
	}
	return e.Split(box.Pt(max(320, 6*reach.X), max(64, 4*reach.Y), 1))
}

// around returns a part with its margin. Planes beyond the grid are left out, since a convolver can skip them.
func (p *Partition) around(part int) box.Box {
	return p.model.ClipPlanes(p.Parts[part].Grow(p.Margin), p.model.Bounds())
}

// Reached returns a box that holds the observations which a part's pixels reach.
func (p *Partition) Reached(part int) box.Box {
	if p.Whole {
		return p.model.Frame
	}
	return p.model.ClipPlanes(p.model.Blur.Reaches(p.Parts[part]), p.model.Frame)
}

// WindowSize returns the size of the largest window.
func (p *Partition) WindowSize() box.Point { return p.largest(p.around) }

// ReachedSize returns the largest size that Reached gives.
func (p *Partition) ReachedSize() box.Point { return p.largest(p.Reached) }

func (p *Partition) largest(of func(part int) box.Box) (size box.Point) {
	for part := range p.Parts {
		size = size.Max(of(part).Size())
	}
	return size
}

// Stencil returns the form of the blur that NewBlur and NewAdjoint need.
func (f *Field) Stencil() conv.Stencil {
	if f.Whole {
		return f.Kernel
	}
	return f.Blur
}

// NewBlur returns a convolver from a worker's windows to the observations that they reach.
func (f *Field) NewBlur(w *Window, mode conv.Mode) *conv.Convolver {
	if f.Whole {
		return conv.Whole(w.Buffer, f.Kernel, f.Size(), f.Torus(), f.Scheduler)
	}
	return conv.Over(w.Buffer, f.Blur, mode)
}

// NewAdjoint returns a convolver from those observations back to a part, for a stencil in the shape of Stencil's adjoint.
func (f *Field) NewAdjoint(s conv.Stencil) *conv.Convolver {
	if f.Whole {
		return conv.Whole(conv.NewBuffer(f.Frame.Size(), box.Point{}), s, f.Size(), f.Torus(), f.Scheduler)
	}
	return conv.New(s, f.ReachedSize(), conv.Valid)
}
