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
	vec.Pair // with zeros around each part
	zeros    vec.Patch
}

// NewFlow returns a flow of zeros.
func NewFlow(size vec.Size) *Flow {
	margin := vec.Size{Rows: 1, Cols: 1}
	return &Flow{vec.Pair{Across: vec.NewPlane(size, margin), Down: vec.NewPlane(size, margin)}, vec.Zeros(size.Cols + 1)}
}

// Adjoint applies the transpose of the differences. r counts from the flow's
// corner, and may reach one pixel past its far sides.
func (f *Flow) Adjoint(dst vec.Patch, r image.Rectangle) {
	vec.Diverge(dst, vec.SizeOf(r), 0, f.zeros, 0, f.zeros, 1, f.Corner(r))
}

// Terms returns the TV terms that touch the pixels in r.
func Terms(r image.Rectangle) image.Rectangle {
	return image.Rectangle{Min: r.Min.Sub(image.Pt(1, 1)), Max: r.Max}
}

// Touched returns the pixels that the TV terms in r touch.
func Touched(r image.Rectangle) image.Rectangle {
	return image.Rectangle{Min: r.Min, Max: r.Max.Add(image.Pt(1, 1))}
}

// Links says which differences exist, on a grid and for Margin around it.
type Links struct{ across, down []float32 }

// NewLinks returns the grid's links.
func (g Grid) NewLinks() Links {
	l := Links{make([]float32, g.Cols.Pixels+2*Margin+vec.Lanes), make([]float32, g.Rows.Pixels+2*Margin)}
	g.Cols.Links(l.across, -Margin)
	g.Rows.Links(l.down, -Margin)
	return l
}

// Of returns the links of some terms.
func (l Links) Of(terms image.Rectangle) vec.Links {
	return vec.Links{Across: l.across[terms.Min.X+Margin:], Down: l.down[terms.Min.Y+Margin:]}
}
