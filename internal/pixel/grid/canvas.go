package grid

import (
	"fmt"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/spectral"
	"example.com/carom/internal/numeric/vec"
)

// A Canvas is the grid of an unknown picture, which all of its observations share.
type Canvas struct {
	Grid
	Periodic bool
	// Frame is the pixels that the results cover. The rest of the grid is a free boundary's rim.
	Frame box.Box
	// Overhang is how far a blur reaches beyond the grid, which it does if the rim is limited.
	Overhang box.Point
}

// FramedRow returns the first pixel of one of the frame's rows, which count on from plane to plane.
func (c *Canvas) FramedRow(row int) box.Point {
	return c.Frame.Min().Add(box.Pt(0, row%c.Frame.Dy(), row/c.Frame.Dy()))
}

// FramedRows returns how many there are.
func (c *Canvas) FramedRows() int { return c.Frame.Dz() * c.Frame.Dy() }

// Framed returns the number of pixels in the frame.
func (c *Canvas) Framed() int { return c.Frame.Size().Count() }

// NearestFramed returns the row and the column in the frame's matrix that are nearest to a pixel of the grid.
func (c *Canvas) NearestFramed(p box.Point) (row, col int) {
	p = c.Frame.Nearest(p).Sub(c.Frame.Min())
	return p.Z*c.Frame.Dy() + p.Y, p.X
}

// Describe says where a pixel of the grid lies in the frame.
func (c *Canvas) Describe(p box.Point) string {
	p = p.Sub(c.Frame.Min())
	if c.Volume() {
		return fmt.Sprintf("plane %d, row %d, column %d", p.Z, p.Y, p.X)
	}
	return fmt.Sprintf("row %d, column %d", p.Y, p.X)
}

// Torus returns the least size that is fast to transform, and on which a blur is a circular convolution.
func (c *Canvas) Torus() box.Point {
	if c.Periodic {
		return c.Size()
	}
	return spectral.FastSize(c.Size().Add(c.Overhang))
}

// Crop copies the frame of an image, in the user's units.
func (c *Canvas) Crop(dst []float64, x []float32, scale Scale) {
	for i, cols := 0, c.Frame.Dx(); i < c.FramedRows(); i++ {
		vec.Widen(dst[i*cols:][:cols], c.Run(x, c.FramedRow(i), cols), scale.Centre, scale.Unit)
	}
}
