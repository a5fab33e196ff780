// Package forward is the forward model of a deconvolution: the blur, the binning of
// pixels into cells, and the mask of the cells that were observed. It lays them out on
// the grid of the unknown image.
package forward

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/internal/codec"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/conv"
	"example.com/carom/internal/numeric/spectral"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/grid"
)

// A Layout says how a problem's matrices lie in space. Those of a volume hold its planes one under another.
type Layout struct {
	Boundary blur.Boundary
	// Planes and Bin are at least 1, and Aspect is as in grid.Grid.
	Planes, Bin int
	Aspect      float64
}

// A Model is the map H from an image to its observations, and what was observed. It is not changed after New.
type Model struct {
	grid.Grid
	Periodic bool
	// Frame is the pixels that the observations cover. The rest of the grid is a free boundary's rim.
	Frame box.Box
	// Bin is the side of a cell, within a plane. Its observation lies at its first pixel.
	Bin int
	// Kernel is the PSF with the mean over a cell. Blur is the same, but repeated along any Dense axis.
	Kernel, Blur conv.Stencil
	// Gain bounds the norm of H, and its square the sum of any row of |HᵀH|.
	Gain float64

	// Observed is on the grid, and equal to Mean where nothing was seen.
	Observed []float64
	// Seen is 1 where there is an observation, and otherwise 0.
	Seen      []float32
	SeenCount int
	Mean      float64
}

// New lays out an image in which NaN is a missing observation. At least one is not missing.
func New(observed mat.Matrix, psf *blur.PSF, l Layout) *Model {
	rows, cols := observed.Dims()
	depth, height, width := psf.Size()
	m := &Model{Periodic: l.Boundary == blur.Periodic, Bin: l.Bin}
	deep, down, across := newLine(l.Planes, depth, 1, m.Periodic), newLine(rows/l.Planes, height, l.Bin, m.Periodic), newLine(cols, width, l.Bin, m.Periodic)
	m.Grid = grid.Grid{Planes: deep.Axis, Rows: down.Axis, Cols: across.Axis, Aspect: l.Aspect}
	m.Frame = box.At(box.Pt(across.rim, down.rim, deep.rim), box.Pt(l.Bin*cols, l.Bin*rows/l.Planes, l.Planes))
	m.Kernel, m.Gain = binned(psf, l.Bin)
	m.Blur = m.Kernel
	if deep.Dense || down.Dense || across.Dense {
		m.Blur = repeated(m.Kernel, deep, down, across)
	}
	m.observe(observed)
	return m
}

// binned convolves a PSF with the mean over a cell.
func binned(psf *blur.PSF, bin int) (s conv.Stencil, gain float64) {
	depth, height, width := psf.Size()
	size := box.Pt(width, height, depth)
	s.Size, s.Anchor = size.Add(box.Pt(bin-1, bin-1, 0)), size.Span().Sub(box.Pt(width/2, height/2, depth/2))
	s.Weights = make([]float64, s.Size.Count())
	share := 1 / float64(bin*bin)
	for shift := range box.Sized(box.Pt(bin, bin, 1)).Points {
		for p := range box.Sized(size).Points {
			s.Weights[s.Size.Index(p.Add(shift))] += share * psf.At(p.Z*height+p.Y, p.X)
		}
	}
	slices.Reverse(s.Weights)
	for p := range box.Sized(size).Points {
		gain += math.Abs(psf.At(p.Z*height+p.Y, p.X)) / float64(bin)
	}
	return s, gain
}

// repeated lays a kernel out along three lines.
func repeated(kernel conv.Stencil, deep, down, across line) conv.Stencil {
	s := conv.Stencil{Size: box.Pt(across.taps, down.taps, deep.taps), Anchor: box.Pt(across.anchor, down.anchor, deep.anchor)}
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

// Site returns the index on the grid of the observation in a row and a column of its matrix.
func (m *Model) Site(row, col int) int { return m.Index(m.FramedRow(row*m.Bin)) + col*m.Bin }

// FramedRow returns the first pixel of one of the frame's rows, which count on from plane to plane.
func (m *Model) FramedRow(row int) box.Point {
	return m.Frame.Min().Add(box.Pt(0, row%m.Frame.Dy(), row/m.Frame.Dy()))
}

// FramedRows returns how many there are.
func (m *Model) FramedRows() int { return m.Frame.Dz() * m.Frame.Dy() }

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
	c.Floats(m.Blur.Weights)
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

// Framed returns the number of pixels in the frame.
func (m *Model) Framed() int { return m.Frame.Size().Count() }

// NearestFramed returns the row and the column in the frame's matrix that are nearest to a pixel of the grid.
func (m *Model) NearestFramed(p box.Point) (row, col int) {
	p = m.Frame.Nearest(p).Sub(m.Frame.Min())
	return p.Z*m.Frame.Dy() + p.Y, p.X
}

// Describe says where a pixel of the grid lies in the frame.
func (m *Model) Describe(p box.Point) string {
	p = p.Sub(m.Frame.Min())
	if m.Volume() {
		return fmt.Sprintf("plane %d, row %d, column %d", p.Z, p.Y, p.X)
	}
	return fmt.Sprintf("row %d, column %d", p.Y, p.X)
}

// Torus returns the least size that is fast to transform, and on which the blur is a circular convolution.
func (m *Model) Torus() box.Point {
	if m.Periodic {
		return m.Size()
	}
	return spectral.FastSize(m.Size())
}

// Complete reports whether every pixel of the frame has an observation.
func (m *Model) Complete() bool { return m.SeenCount == m.Framed() }

// Reach returns the pixels that an observation depends on.
func (m *Model) Reach() grid.Reach { return grid.ReachOf(m.Blur.Reads(box.Pixel(box.Point{}))) }

// Crop copies the frame of an image, in the user's units.
func (m *Model) Crop(dst []float64, x []float32, scale grid.Scale) {
	for i, cols := 0, m.Frame.Dx(); i < m.FramedRows(); i++ {
		vec.Widen(dst[i*cols:][:cols], m.Run(x, m.FramedRow(i), cols), scale.Centre, scale.Unit)
	}
}
