package forward

import (
	"iter"
	"slices"

	"example.com/carom/blur"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/conv"
	"example.com/carom/internal/pixel/grid"
)

// A Layout says how a problem's matrices lie in space. Those of a volume hold its planes one under another.
type Layout struct {
	Boundary blur.Boundary
	// Planes and Bin are at least 1, and Aspect is as in grid.Grid.
	Planes, Bin int
	Aspect      float64
	Rim         Rim
}

// Canvas returns that of a frame, for observations whose PSFs and cells are no larger than psf and Bin along any axis.
func (l Layout) Canvas(frame, psf box.Point) *grid.Canvas {
	c := &grid.Canvas{Periodic: l.Boundary == blur.Periodic, Frame: box.Sized(frame)}
	if !c.Periodic {
		c.Grid = grid.Open(l.Rim.Around(frame, psf), l.Aspect)
		rim := c.Size().Sub(frame)
		lost := psf.Span().Sub(rim)
		c.Frame, c.Overhang = c.Frame.Add(half(rim)), lost.Sub(half(lost))
		return c
	}
	axis := func(framed, psf, bin int) grid.Axis {
		if psf == 1 {
			return grid.Axis{Pixels: framed}
		}
		// A held band would cover much of a short ring. Its circulant matrix is also
		// a Toeplitz one, of the PSF repeated, and that needs no wrapping and no band.
		short := framed < 3*(psf+bin-2)
		return grid.Axis{Pixels: framed, Wraps: !short, Dense: short}
	}
	c.Grid = grid.Grid{Planes: axis(frame.Z, psf.Z, 1), Rows: axis(frame.Y, psf.Y, l.Bin), Cols: axis(frame.X, psf.X, l.Bin), Aspect: l.Aspect}
	return c
}

func half(p box.Point) box.Point { return box.Pt(p.X/2, p.Y/2, p.Z/2) }

// repeated lays a kernel out along a grid's Dense axes.
func repeated(kernel conv.Stencil, g *grid.Grid) (s conv.Stencil) {
	if !g.Planes.Dense && !g.Rows.Dense && !g.Cols.Dense {
		return kernel
	}
	deep, down, across := newLine(g.Planes, kernel.Size.Z, kernel.Anchor.Z), newLine(g.Rows, kernel.Size.Y, kernel.Anchor.Y), newLine(g.Cols, kernel.Size.X, kernel.Anchor.X)
	s.Size, s.Anchor = box.Pt(across.taps, down.taps, deep.taps), box.Pt(across.anchor, down.anchor, deep.anchor)
	s.Weights = make([]float64, s.Size.Count())
	for k, weight := range slices.Backward(kernel.Weights) {
		offset := kernel.Size.Place(k).Sub(kernel.Anchor)
		for z := range deep.tapsAt(offset.Z) {
			for y := range down.tapsAt(offset.Y) {
				for x := range across.tapsAt(offset.X) {
					s.Weights[s.Size.Index(box.Pt(x, y, z))] += weight
				}
			}
		}
	}
	return s
}

// A line is a repeated kernel along one axis.
type line struct {
	grid.Axis
	taps, anchor int
}

func newLine(a grid.Axis, taps, anchor int) line {
	if a.Dense {
		return line{a, 2*a.Pixels - 1, a.Pixels - 1}
	}
	return line{a, taps, anchor}
}

// tapsAt yields the taps that read the pixel at an offset from the observation.
func (l line) tapsAt(offset int) iter.Seq[int] {
	return func(yield func(int) bool) {
		if !l.Dense {
			yield(l.anchor + offset)
			return
		}
		for tap := l.Wrap(l.anchor + offset); tap < l.taps && yield(tap); tap += l.Pixels {
		}
	}
}
