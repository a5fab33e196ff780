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
	filter *spectral.Filter
	// shift is where the filter leaves the output whose stencil begins at the input's corner.
	shift box.Point
	// image, unless it is empty, is all that is read. It then lies at its own place on the torus.
	image box.Box
}

// TransformCost is Cost for a convolution on a torus.
func TransformCost(torus box.Point) int {
	perPixel := 250
	if torus.Z > 1 {
		perPixel = 400
	}
	return perPixel * torus.Z * (torus.Y*vec.RoundUp(torus.X, vec.CombineCols) + torus.X*vec.RoundUp(torus.Y, vec.CombineCols)) / 2
}

func newTransform(s Stencil, l layout, _ vec.Patch) method {
	t := &transform{shift: s.Size.Span()}
	t.prepare(s, spectral.FastSize(l.torus), parallel.NewScheduler(1))
	return t
}

// Whole returns a convolver for all of an image at once, which is blurred as if it lay on a torus with zeros to fill that.
// Its workers share the transforms, so it may be used in no task of theirs but one that runs alone.
func Whole(b *Buffer, s Stencil, image, torus box.Point, scheduler *parallel.Scheduler) *Convolver {
	t := &transform{shift: s.Anchor, image: box.Sized(image)}
	t.prepare(s, torus, scheduler)
	return &Convolver{b, s.Anchor, t}
}

func (t *transform) prepare(s Stencil, torus box.Point, scheduler *parallel.Scheduler) {
	t.filter = spectral.NewFilter(torus, scheduler)
	for k, weight := range s.Weights {
		*t.filter.Image().Cell(t.shift.Sub(s.Size.Place(k)).Mod(torus)) += float32(weight)
	}
	t.filter.SetKernel()
}

func (t *transform) apply(b *Buffer, out box.Box) vec.Patch {
	torus, read, corner := t.filter.Image(), b.window, b.window.Min()
	if !t.image.Empty() {
		read, corner = read.Intersect(t.image), box.Point{}
	}
	torus.Clear()
	vec.Copy(torus.From(read.Min().Sub(corner)), b.in.From(read.Min().Sub(b.window.Min())), read.Size())
	_ = t.filter.Apply(context.Background()) // only cancellation fails it
	result, cols := torus.From(out.Min().Add(t.shift).Add(b.window.Min()).Sub(corner)), out.Dx()
	for row := range box.Sized(out.Size()).Rows {
		clear(result.Run(row, vec.RoundUp(cols, vec.Lanes))[cols:])
	}
	return result
}
