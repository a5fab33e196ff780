package energy

import (
	"example.com/carom/internal/box"
	"example.com/carom/internal/conv"
)

// Parts cuts the grid into parts that fit the cache. Each recomputes a margin as wide as the PSF, so a large PSF needs large parts.
func (e *Energy) Parts() []box.Box {
	reach := e.Band().Add(box.Cube(1))
	if e.Volume() {
		return e.Split(box.Pt(max(128, 6*reach.X), max(32, 5*reach.Y), max(16, 5*reach.Z)))
	}
	return e.Split(box.Pt(max(320, 6*reach.X), max(64, 4*reach.Y), 1))
}

func (f *Field) wholeIsCheaper() bool {
	const serial = 1.3 // for the rest of the work, which one part leaves to one worker
	return serial*float64(2*conv.TransformCost(f.Torus())) < float64(f.BlurCost())
}

// BlurCost is conv.Cost for the blur and its adjoint, on all of the image.
func (f *Field) BlurCost() int {
	if f.Whole {
		return 2 * conv.TransformCost(f.Torus())
	}
	return len(f.Parts) * (conv.Cost(f.Blur, f.WindowSize(), conv.Valid) + conv.Cost(f.Blur, f.ReachedSize(), conv.Valid))
}

// around returns a part with its margin. Planes beyond the grid are left out, since a convolver can skip them.
func (f *Field) around(part int) box.Box {
	return f.ClipPlanes(f.Parts[part].Grow(f.Margin), f.Bounds())
}

// Reached returns a box that holds the observations which a part's pixels reach.
func (f *Field) Reached(part int) box.Box {
	if f.Whole {
		return f.Frame
	}
	return f.ClipPlanes(f.Blur.Reaches(f.Parts[part]), f.Frame)
}

// WindowSize returns the size of the largest window.
func (f *Field) WindowSize() box.Point { return f.largest(f.around) }

// ReachedSize returns the largest size that Reached gives.
func (f *Field) ReachedSize() box.Point { return f.largest(f.Reached) }

func (f *Field) largest(of func(part int) box.Box) (size box.Point) {
	for part := range f.Parts {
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
