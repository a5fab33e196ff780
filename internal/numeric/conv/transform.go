package conv

import (
	"context"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/spectral"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/parallel"
)

// transform multiplies in the frequency domain, which suits large dense stencils.
type transform struct {
	filter func(ctx context.Context, dst vec.Patch, out box.Box, src vec.Patch, in box.Box) error
	// shift is where the filter leaves the output whose stencil begins at the input's corner.
	shift box.Point
	// image, unless it is empty, is all that is read. It then lies at its own place on the torus.
	image box.Box
	out   vec.Patch
}

// TransformCost is Cost for a convolution on a torus.
func TransformCost(torus box.Point) int {
	perPixel := 55
	if torus.Z > 1 {
		perPixel = 60
	}
	return perPixel * torus.Z * (torus.Y*vec.RoundUp(torus.X, vec.Line) + torus.X*vec.RoundUp(torus.Y+1, vec.Line)) / 2
}

func newTransform(s Stencil, l layout, _ vec.Patch) method {
	s.Anchor = s.Size.Span()
	return &transform{filter: NewFilter(s, spectral.FastSize(l.torus), parallel.NewScheduler(1)).Correlate, shift: s.Anchor, out: vec.NewPadded(l.output, box.Point{})}
}

// NewFilter returns one whose adjoint is the stencil.
func NewFilter(s Stencil, torus box.Point, scheduler *parallel.Scheduler) *spectral.Filter {
	f := spectral.NewFilter(torus, scheduler)
	f.SetKernel(s.Weights, s.Size, s.Anchor)
	return f
}

// Whole returns a convolver for all of an image at once, which is blurred as if it lay on the torus of the stencil's filter, with zeros to fill that.
// Its workers share the transforms, so it may be used in no task of theirs but one that runs alone.
func Whole(b *Buffer, s Stencil, image box.Point, filter *spectral.Filter) *Convolver {
	return &Convolver{b, s.Anchor, &transform{filter.Correlate, s.Anchor, box.Sized(image), vec.NewPadded(image, box.Point{})}}
}

// WholeAdjoint is Whole for the stencil's adjoint, from the same filter.
func WholeAdjoint(b *Buffer, s Stencil, image box.Point, filter *spectral.Filter) *Convolver {
	anchor := s.Size.Span().Sub(s.Anchor)
	return &Convolver{b, anchor, &transform{filter.Convolve, anchor, box.Sized(image), vec.NewPadded(image, box.Point{})}}
}

func (t *transform) apply(b *Buffer, out box.Box) vec.Patch {
	read, corner := b.window, b.window.Min()
	if !t.image.Empty() {
		read, corner = read.Intersect(t.image), box.Point{}
	}
	onTorus := out.Add(t.shift).Add(b.window.Min()).Sub(corner)
	_ = t.filter(context.Background(), t.out, onTorus, b.in.From(read.Min().Sub(b.window.Min())), read.Sub(corner)) // only cancellation fails it
	for row := range box.Sized(out.Size()).Rows {
		clear(t.out.Run(row, vec.RoundUp(out.Dx(), vec.Lanes))[out.Dx():])
	}
	return t.out
}
