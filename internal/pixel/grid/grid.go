// Package grid is the geometry of images: their three axes, and the reach of a factor.
package grid

import (
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/vec"
)

// A Grid is the shape of images that are stored by planes and rows, without gaps.
type Grid struct {
	Planes, Rows, Cols Axis
	// Aspect is the planes' spacing over the pixels'.
	Aspect float64
}

// Open returns a grid of a size, with no axis that wraps.
func Open(size box.Point, aspect float64) Grid {
	return Grid{Axis{Pixels: size.Z}, Axis{Pixels: size.Y}, Axis{Pixels: size.X}, aspect}
}

// Volume reports whether there is more than one plane.
func (g *Grid) Volume() bool { return g.Planes.Pixels > 1 }

// Size returns the lengths of the axes.
func (g *Grid) Size() box.Point { return box.Pt(g.Cols.Pixels, g.Rows.Pixels, g.Planes.Pixels) }

// Pixels returns the length of an image.
func (g *Grid) Pixels() int { return g.Size().Count() }

// Bounds returns all of the grid.
func (g *Grid) Bounds() box.Box { return box.Sized(g.Size()) }

// Index returns where a pixel within Bounds is stored.
func (g *Grid) Index(p box.Point) int { return (p.Z*g.Rows.Pixels+p.Y)*g.Cols.Pixels + p.X }

// Run returns n values along a row of an image, from a pixel on.
func (g *Grid) Run(pix []float32, from box.Point, n int) []float32 { return pix[g.Index(from):][:n] }

// Clip cuts r down to bounds, along the axes that do not wrap.
func (g *Grid) Clip(r, bounds box.Box) box.Box {
	return g.clip(r, bounds, !g.Cols.Wraps, !g.Rows.Wraps)
}

// ClipPlanes is Clip along that axis alone.
func (g *Grid) ClipPlanes(r, bounds box.Box) box.Box { return g.clip(r, bounds, false, false) }

func (g *Grid) clip(r, bounds box.Box, cols, rows bool) box.Box {
	const endless = 1 << 30
	var spared box.Point
	if !cols {
		spared.X = endless
	}
	if !rows {
		spared.Y = endless
	}
	if g.Planes.Wraps {
		spared.Z = endless
	}
	return r.Intersect(bounds.Grow(spared))
}

// runs pairs the pieces of a patch that covers r with their places in an image.
// Pieces that are off the grid are zeroed instead.
func (g *Grid) runs(p vec.Patch, r box.Box, visit func(piece []float32, at int)) {
	for k := range r.Dz() {
		plane, _ := g.Planes.run(r.Min().Z+k, r.Max().Z)
		for left := r.Min().X; left < r.Max().X; {
			col, n := g.Cols.run(left, r.Max().X)
			column := p.From(box.Pt(left-r.Min().X, 0, k))
			for i := range r.Dy() {
				if row, _ := g.Rows.run(r.Min().Y+i, r.Max().Y); plane >= 0 && row >= 0 && col >= 0 {
					visit(column.Row(i, n), g.Index(box.Pt(col, row, plane)))
				} else {
					clear(column.Row(i, n))
				}
			}
			left += n
		}
	}
}

// Gather copies r from an image.
func (g *Grid) Gather(dst vec.Patch, src []float32, r box.Box) {
	g.runs(dst, r, func(piece []float32, at int) { copy(piece, src[at:]) })
}

// A Scale relates float32 values to the user's: x = Centre + Unit·value.
type Scale struct{ Centre, Unit float64 }

// Patch returns an image in the form that the kernels take.
func (g *Grid) Patch(pix []float32) vec.Patch {
	return vec.NewPatch(pix, g.Cols.Pixels, g.Rows.Pixels*g.Cols.Pixels)
}

// Narrow copies r from an image in the user's units.
func (g *Grid) Narrow(dst vec.Patch, src []float64, r box.Box, s Scale) {
	g.runs(dst, r, func(piece []float32, at int) { vec.Narrow(piece, src[at:][:len(piece)], s.Centre, 1/s.Unit) })
}

// Widen copies r to an image in the user's units.
func (g *Grid) Widen(dst []float64, src vec.Patch, r box.Box, s Scale) {
	g.runs(src, r, func(piece []float32, at int) { vec.Widen(dst[at:][:len(piece)], piece, s.Centre, s.Unit) })
}

// Split covers the grid with boxes of nearly one size, no larger than most.
// Their left edges are multiples of vec.Lanes.
func (g *Grid) Split(most box.Point) (parts []box.Box) {
	even := func(n, most int) int { return Ceil(n, Ceil(n, most)) }
	size := box.Pt(vec.RoundUp(even(g.Cols.Pixels, most.X), vec.Lanes), even(g.Rows.Pixels, most.Y), even(g.Planes.Pixels, most.Z))
	blocks := Cover(g.Bounds(), size)
	for block := range blocks.Len() {
		parts = append(parts, blocks.Box(block).Intersect(g.Bounds()))
	}
	return parts
}

// Ceil returns n/d, rounded up.
func Ceil(n, d int) int { return (n + d - 1) / d }
