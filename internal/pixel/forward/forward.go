// Package forward is the forward model of one observation of a picture: an [Operator], such as a blur with the
// binning of pixels into cells, and the cells that were observed. It lays them out on the picture's canvas.
package forward

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/internal/codec"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/conv"
	"example.com/carom/internal/pixel/grid"
)

// A Model is the map H from a picture to its observations, and what was observed. It is not changed once it is made.
type Model struct {
	*grid.Canvas
	H Operator
	// Reach and Kernel are H's reach and typical stencil. Blur is Kernel, repeated along any Dense axis.
	Reach        grid.Reach
	Kernel, Blur conv.Stencil
	// Stationary means that H is a Convolution, so that those stencils are exact and open the fast paths.
	Stationary bool

	// Bin is the side of a cell, within a plane. Its observation lies at its first pixel.
	Bin int
	// Sites is where observations may lie, and every pixel reaches it. It is the frame, with any of the rim that H does not need.
	Sites box.Box
	// Observed is on the grid, and equal to Mean where nothing was seen.
	Observed []float64
	// Seen is 1 where there is an observation, and otherwise 0.
	Seen      []float32
	SeenCount int
	Mean      float64
}

// New is Through for a blurred image that has a canvas to itself.
func New(observed mat.Matrix, psf *blur.PSF, l Layout) *Model {
	rows, cols := observed.Dims()
	depth, height, width := psf.Size()
	c := l.Canvas(box.Pt(l.Bin*cols, l.Bin*rows/l.Planes, l.Planes), box.Pt(width, height, depth))
	return Through(NewConvolution(&c.Grid, psf, l.Bin), c, observed)
}

// Through lays out an image whose cells cover a canvas's frame. A NaN is a missing observation, and at least one is not missing.
func Through(h Operator, c *grid.Canvas, observed mat.Matrix) *Model {
	_, cols := observed.Dims()
	m := &Model{Canvas: c, H: h, Reach: h.Reach(), Kernel: h.Typical(), Bin: c.Frame.Dx() / cols}
	_, m.Stationary = h.(*Convolution)
	m.Blur = repeated(m.Kernel, &c.Grid)
	m.Sites = c.Frame.Union(box.Between(m.Reach.Before, c.Size().Sub(m.Reach.After)))
	m.observe(observed)
	return m
}

// Complete reports whether every site has an observation.
func (m *Model) Complete() bool { return m.SeenCount == m.Sites.Size().Count() }

// Site returns the index on the grid of the observation in a row and a column of its matrix.
func (m *Model) Site(row, col int) int { return m.Index(m.FramedRow(row*m.Bin)) + col*m.Bin }

func (m *Model) observe(observed mat.Matrix) {
	m.Observed, m.Seen = make([]float64, m.Pixels()), make([]float32, m.Pixels())
	rows, cols := observed.Dims()
	for i := range rows {
		for j, site := 0, m.Site(i, 0); j < cols; j, site = j+1, site+m.Bin {
			if y := observed.At(i, j); !math.IsNaN(y) {
				m.Observed[site], m.Seen[site] = y, 1
				m.SeenCount++
				m.Mean += (y - m.Mean) / float64(m.SeenCount)
			}
		}
	}
	for at, seen := range m.Seen {
		if seen == 0 {
			m.Observed[at] = m.Mean
		}
	}
}

// Fingerprint writes the geometry and the observations.
func (m *Model) Fingerprint(c *codec.Codec) {
	c.Match(float64(m.Rows.Pixels), float64(m.Frame.Dx()), float64(m.Blur.Size.X))
	if m.Volume() {
		c.Match(float64(m.Planes.Pixels), float64(m.Frame.Dy()), float64(m.Blur.Size.Y), m.Aspect)
	}
	m.H.Fingerprint(c)
	c.Singles(m.Seen)
	c.Floats(m.Observed)
}

// Level returns the root mean square of the observations.
func (m *Model) Level() float64 {
	squares := 0.0
	for at, y := range m.Observed {
		squares += float64(m.Seen[at]) * y * y
	}
	return math.Sqrt(squares / float64(m.SeenCount))
}
