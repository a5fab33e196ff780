// Package grid is the geometry of images: their axes, rectangles of their pixels, and the reach of
// a factor. An image has three axes, and its rectangles lie in one plane. In those, X counts columns and Y rows.
package grid

import (
	"image"

	"example.com/carom/internal/vec"
)

// An Axis is one direction of a grid.
type Axis struct {
	Pixels int
	// Wraps means that indices beyond the ends continue from the other end.
	// Otherwise there is nothing there.
	Wraps bool
	// Dense means that the blur couples all of the axis, so it cannot be cut.
	Dense bool
}

// Wrap returns the index on the axis that is a whole number of turns from i.
func (a Axis) Wrap(i int) int { return (i%a.Pixels + a.Pixels) % a.Pixels }

// Nearest returns the index on the axis that is nearest to i.
func (a Axis) Nearest(i int) int { return max(0, min(a.Pixels-1, i)) }

// run returns how many indices from first, and before end, lie side by side in
// memory, and where they start. That is −1 if they are off the axis.
func (a Axis) run(first, end int) (at, n int) {
	switch {
	case uint(first) < uint(a.Pixels):
		return first, min(end, a.Pixels) - first
	case a.Wraps:
		at = a.Wrap(first)
		return at, min(end-first, a.Pixels-at)
	case first < 0:
		return -1, min(end, 0) - first
	}
	return -1, end - first
}

// Links sets each value to whether there is a difference from its index, counted
// from first, to the next.
func (a Axis) Links(dst []float32, first int) {
	for k := range dst {
		dst[k] = 0
		if at, _ := a.run(first+k, first+k+1); at >= 0 && at < a.Pixels-1 {
			dst[k] = 1
		}
	}
}

// A Grid is the shape of images that are stored by planes and rows, without gaps.
type Grid struct{ Planes, Rows, Cols Axis }

// Flat returns a grid of one plane.
func Flat(rows, cols Axis) Grid { return Grid{Axis{Pixels: 1}, rows, cols} }

// Pixels returns the length of an image.
func (g Grid) Pixels() int { return g.Planes.Pixels * g.Rows.Pixels * g.Cols.Pixels }

// Bounds returns a whole plane.
func (g Grid) Bounds() image.Rectangle { return image.Rect(0, 0, g.Cols.Pixels, g.Rows.Pixels) }

// Index returns where a pixel within Bounds is stored.
func (g Grid) Index(p image.Point) int { return p.Y*g.Cols.Pixels + p.X }

// Row returns one row of r, which is within Bounds, in an image.
func (g Grid) Row(pix []float32, r image.Rectangle, row int) []float32 {
	return pix[g.Index(r.Min)+row*g.Cols.Pixels:][:r.Dx()]
}

// Clip cuts r down to bounds, along the axes that do not wrap.
func (g Grid) Clip(r, bounds image.Rectangle) image.Rectangle {
	if g.Rows.Wraps {
		bounds.Min.Y, bounds.Max.Y = r.Min.Y, r.Max.Y
	}
	if g.Cols.Wraps {
		bounds.Min.X, bounds.Max.X = r.Min.X, r.Max.X
	}
	return r.Intersect(bounds)
}

// runs pairs the pieces of a patch that covers r with their places in an image.
// Pieces that are off the grid are zeroed instead.
func (g Grid) runs(p vec.Patch, r image.Rectangle, visit func(piece []float32, at int)) {
	for left := r.Min.X; left < r.Max.X; {
		col, n := g.Cols.run(left, r.Max.X)
		column := p.At(0, left-r.Min.X)
		for i := range r.Dy() {
			if row, _ := g.Rows.run(r.Min.Y+i, r.Max.Y); row >= 0 && col >= 0 {
				visit(column.Row(i, n), row*g.Cols.Pixels+col)
			} else {
				clear(column.Row(i, n))
			}
		}
		left += n
	}
}

// Gather copies r from an image.
func (g Grid) Gather(dst vec.Patch, src []float32, r image.Rectangle) {
	g.runs(dst, r, func(piece []float32, at int) { copy(piece, src[at:]) })
}

// A Scale relates float32 values to the user's: x = Centre + Unit·value.
type Scale struct{ Centre, Unit float64 }

// Patch returns an image in the form that the kernels take.
func (g Grid) Patch(pix []float32) vec.Patch { return vec.NewPatch(pix, g.Cols.Pixels) }

// Narrow copies r from an image in the user's units.
func (g Grid) Narrow(dst vec.Patch, src []float64, r image.Rectangle, s Scale) {
	g.runs(dst, r, func(piece []float32, at int) { vec.Narrow(piece, src[at:][:len(piece)], s.Centre, 1/s.Unit) })
}

// Widen copies r to an image in the user's units.
func (g Grid) Widen(dst []float64, src vec.Patch, r image.Rectangle, s Scale) {
	g.runs(src, r, func(piece []float32, at int) { vec.Widen(dst[at:][:len(piece)], piece, s.Centre, s.Unit) })
}

// Split covers the grid with rectangles of nearly one size, no larger than most.
// Their left edges are multiples of vec.Lanes.
func (g Grid) Split(most image.Point) (parts []image.Rectangle) {
	even := func(n, most int) int { return Ceil(n, Ceil(n, most)) }
	size := image.Pt(vec.RoundUp(even(g.Cols.Pixels, most.X), vec.Lanes), even(g.Rows.Pixels, most.Y))
	for y := 0; y < g.Rows.Pixels; y += size.Y {
		for x := 0; x < g.Cols.Pixels; x += size.X {
			parts = append(parts, image.Rectangle{Max: size}.Add(image.Pt(x, y)).Intersect(g.Bounds()))
		}
	}
	return parts
}

// Ceil returns n/d, rounded up.
func Ceil(n, d int) int { return (n + d - 1) / d }
