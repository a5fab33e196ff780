package scene

import (
	"image"

	"example.com/carom/internal/vec"
)

// Sharp is a softness that only keeps 0/0 away from the kinks.
const Sharp = 1e-30

// A Flow holds a vector for each TV term of a rectangle, and takes their
// divergence. Terms are named by the pixel that their differences start from.
type Flow struct {
	vec.Pair // in one plane, each part with zeros around it
	taps     vec.Taps
}

// NewFlow returns a flow of zeros.
func NewFlow(size vec.Size) *Flow {
	rows := size.Rows + 2
	plane := vec.NewPlane(vec.Size{Rows: 2 * rows, Cols: size.Cols}, vec.Size{Rows: 1, Cols: 1})
	f, stride := &Flow{Pair: vec.Pair{Across: plane, Down: plane.At(rows, 0)}}, plane.Stride()
	here, down := stride+1, rows*stride
	f.taps.Add(here, -1)
	f.taps.Add(here-1, 1)
	f.taps.Add(down+here, -1)
	f.taps.Add(down+here-stride, 1)
	return f
}

// Adjoint applies the transpose of the differences. r counts from the flow's
// corner, and may reach one pixel past its far sides.
func (f *Flow) Adjoint(dst vec.Patch, r image.Rectangle) {
	vec.Correlate(dst, f.Across.At(r.Min.Y-1, r.Min.X-1), vec.SizeOf(r), &f.taps)
}

// Terms returns the TV terms that touch the pixels in r.
func Terms(r image.Rectangle) image.Rectangle {
	return image.Rectangle{Min: r.Min.Sub(image.Pt(1, 1)), Max: r.Max}
}

// Touched returns the pixels that the TV terms in r touch.
func Touched(r image.Rectangle) image.Rectangle {
	return image.Rectangle{Min: r.Min, Max: r.Max.Add(image.Pt(1, 1))}
}

// Links says which differences exist, on a grid and a little way around it.
type Links struct{ across, down []float32 }

// linkMargin is how far before the grid a rectangle of terms may start.
const linkMargin = 2

// NewLinks returns the grid's links.
func (g Grid) NewLinks() Links {
	l := Links{make([]float32, g.Cols.Pixels+2*linkMargin+vec.Lanes), make([]float32, g.Rows.Pixels+2*linkMargin)}
	g.Cols.Links(l.across, -linkMargin)
	g.Rows.Links(l.down, -linkMargin)
	return l
}

// Of returns the links of some terms.
func (l Links) Of(terms image.Rectangle) vec.Links {
	return vec.Links{Across: l.across[terms.Min.X+linkMargin:], Down: l.down[terms.Min.Y+linkMargin:]}
}
