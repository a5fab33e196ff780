// Package forward is the forward model of a deconvolution: the blur, the binning of
// pixels into cells, and the mask of the cells that were observed. It lays them out on
// the grid of the unknown image.
package forward

import (
	"image"
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/internal/codec"
	"example.com/carom/internal/conv"
	"example.com/carom/internal/grid"
	"example.com/carom/internal/vec"
)

// A Model is the map H from an image to its observations, and what was observed. It is not changed after New.
type Model struct {
	grid.Grid
	Periodic bool
	// Frame is the pixels that the observations cover. The rest of the grid is a free boundary's rim.
	Frame image.Rectangle
	// Bin is the side of a cell. Its observation lies at its first pixel.
	Bin int
	// PSF and Blur both include the mean over a cell.
	PSF  *mat.Dense
	Blur conv.Stencil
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
func New(observed mat.Matrix, psf *blur.PSF, boundary blur.Boundary, bin int) *Model {
	rows, cols := observed.Dims()
	height, width := psf.Dims()
	m := &Model{Periodic: boundary == blur.Periodic, Bin: bin, PSF: binned(psf, bin)}
	down, across := newLine(rows, height, bin, m.Periodic), newLine(cols, width, bin, m.Periodic)
	m.Grid = grid.Flat(down.Axis, across.Axis)
	m.Frame = image.Rect(0, 0, bin*cols, bin*rows).Add(image.Pt(across.rim, down.rim))
	m.Blur = conv.Stencil{
		Weights: make([]float64, down.taps*across.taps),
		Size:    image.Pt(across.taps, down.taps),
		Anchor:  image.Pt(across.anchor, down.anchor),
	}
	for a := range height + bin - 1 {
		for b, weight := range m.PSF.RawRowView(a) {
			for i := range down.tapsAt(height/2 + bin - 1 - a) {
				for j := range across.tapsAt(width/2 + bin - 1 - b) {
					m.Blur.Weights[i*across.taps+j] += weight
				}
			}
		}
	}
	for a := range height {
		for b := range width {
			m.Gain += math.Abs(psf.At(a, b)) / float64(bin)
		}
	}
	m.observe(observed)
	return m
}

// binned convolves a PSF with the mean over a cell.
func binned(psf *blur.PSF, bin int) *mat.Dense {
	height, width := psf.Dims()
	wide := mat.NewDense(height+bin-1, width+bin-1, nil)
	var share mat.Dense
	share.Scale(1/float64(bin*bin), psf)
	for k := range bin * bin {
		place := wide.Slice(k/bin, k/bin+height, k%bin, k%bin+width).(*mat.Dense)
		place.Add(place, &share)
	}
	return wide
}

// Site returns the index on the grid of the observation in a row and a column.
func (m *Model) Site(row, col int) int {
	return m.Index(m.Frame.Min.Add(image.Pt(col, row).Mul(m.Bin)))
}

func (m *Model) observe(observed mat.Matrix) {
	m.Observed, m.Seen = make([]float64, m.Pixels()), make([]float32, m.Pixels())
	rows, cols := observed.Dims()
	for i := range rows {
		for j := range cols {
			if y := observed.At(i, j); !math.IsNaN(y) {
				m.Observed[m.Site(i, j)], m.Seen[m.Site(i, j)] = y, 1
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
	c.Floats(m.Blur.Weights)
	c.Singles(m.Seen)
	c.Floats(m.Observed)
}

// Framed returns the number of pixels in the frame.
func (m *Model) Framed() int { return m.Frame.Dx() * m.Frame.Dy() }

// NearestFramed returns the row and the column in the frame that are nearest to a pixel of the grid.
func (m *Model) NearestFramed(p image.Point) (row, col int) {
	p = p.Sub(m.Frame.Min)
	return max(0, min(m.Frame.Dy()-1, p.Y)), max(0, min(m.Frame.Dx()-1, p.X))
}

// Complete reports whether every pixel of the frame has an observation.
func (m *Model) Complete() bool { return m.SeenCount == m.Framed() }

// Reach returns the pixels that an observation depends on.
func (m *Model) Reach() grid.Reach { return grid.ReachOf(m.Blur.Reads(grid.Pixel(image.Point{}))) }

// Crop copies the frame of an image, in the user's units.
func (m *Model) Crop(dst []float64, x []float32, scale grid.Scale) {
	for i, cols := 0, m.Frame.Dx(); i < m.Frame.Dy(); i++ {
		vec.Widen(dst[i*cols:][:cols], m.Row(x, m.Frame, i), scale.Centre, scale.Unit)
	}
}
