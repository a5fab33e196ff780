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
	plane vec.Patch // the across parts above the down parts, each with zeros around it
	rows  int
	taps  vec.Taps
}

// NewFlow returns a flow of zeros.
func NewFlow(size vec.Size) *Flow {
	f := &Flow{rows: size.Rows + 2}
	f.plane = vec.NewPlane(vec.Size{Rows: 2 * f.rows, Cols: size.Cols}, vec.Size{Rows: 1, Cols: 1})
	stride := f.plane.Stride()
	here, down := stride+1, f.rows*stride
	f.taps.Add(here, -1)
	f.taps.Add(here-1, 1)
	f.taps.Add(down+here, -1)
	f.taps.Add(down+here-stride, 1)
	return f
}

// Across returns the vectors' parts along the rows.
func (f *Flow) Across() vec.Patch { return f.plane }

// Down returns the vectors' parts along the columns.
func (f *Flow) Down() vec.Patch { return f.plane.At(f.rows, 0) }

// Adjoint applies the transpose of the differences. r counts from the flow's
// corner, and may reach one pixel past its far sides.
func (f *Flow) Adjoint(dst vec.Patch, r image.Rectangle) {
	vec.Correlate(dst, f.plane.At(r.Min.Y-1, r.Min.X-1), vec.SizeOf(r), &f.taps)
}

// Terms returns the TV terms that touch the pixels in r.
func Terms(r image.Rectangle) image.Rectangle {
	return image.Rectangle{Min: r.Min.Sub(image.Pt(1, 1)), Max: r.Max}
}

// Touched returns the pixels that the TV terms in r touch.
func Touched(r image.Rectangle) image.Rectangle {
	return image.Rectangle{Min: r.Min, Max: r.Max.Add(image.Pt(1, 1))}
}
