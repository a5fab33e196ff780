// Package scene lays a deblurring problem out on one grid of pixels, and holds
// the float32 operations on whole images that its samplers share. In its
// rectangles X counts columns and Y rows.
package scene

import (
	"image"
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/internal/conv"
)

// Weights are the two constants of the energy ‖Hx − y‖²/(2σ²) + α·TV(x).
type Weights struct{ Sigma, Alpha float64 }

// A Scene is a blur and its observations. It is not changed after New.
type Scene struct {
	Grid
	// Frame is where the observations lie. Each is at the pixel under its PSF's centre.
	Frame image.Rectangle
	Blur  conv.Stencil
	// Gain is the sum of the PSF's absolute weights, which bounds the blur's norm.
	Gain float64
	// Observed is on the grid, and equal to Mean where nothing was seen.
	Observed []float64
	// Seen is 1 where there is an observation, and otherwise 0.
	Seen      []float32
	SeenCount int
	// Mean is the observations' mean, which float32 values are counted from.
	Mean float64

	PSF      *mat.Dense
	periodic bool
}

// New lays out an image in which NaN is a missing observation. At least one is not missing.
func New(observed mat.Matrix, psf *blur.PSF, boundary blur.Boundary) *Scene {
	rows, cols := observed.Dims()
	height, width := psf.Dims()
	s := &Scene{PSF: mat.DenseCopyOf(psf), periodic: boundary == blur.Periodic}
	down, across := newLine(rows, height, s.periodic), newLine(cols, width, s.periodic)
	s.Grid = Grid{Rows: down.Axis, Cols: across.Axis}
	s.Frame = image.Rect(0, 0, cols, rows).Add(image.Pt(across.rim, down.rim))
	s.Blur = conv.Stencil{
		Weights: make([]float64, down.taps*across.taps),
		Size:    image.Pt(across.taps, down.taps),
		Anchor:  image.Pt(across.anchor, down.anchor),
	}
	for a := range height {
		for b, weight := range s.PSF.RawRowView(a) {
			s.Gain += math.Abs(weight)
			for i := range down.tapsAt(height/2 - a) {
				for j := range across.tapsAt(width/2 - b) {
					s.Blur.Weights[i*across.taps+j] += weight
				}
			}
		}
	}
	s.observe(observed)
	return s
}

func (s *Scene) observe(observed mat.Matrix) {
	s.Observed, s.Seen = make([]float64, s.Pixels()), make([]float32, s.Pixels())
	for i := range s.Frame.Dy() {
		for j := range s.Frame.Dx() {
			if y := observed.At(i, j); !math.IsNaN(y) {
				at := s.Index(s.Frame.Min.Add(image.Pt(j, i)))
				s.Observed[at], s.Seen[at] = y, 1
				s.SeenCount++
				s.Mean += (y - s.Mean) / float64(s.SeenCount)
			}
		}
	}
	for at, seen := range s.Seen {
		if seen == 0 {
			s.Observed[at] = s.Mean
		}
	}
}

// Complete reports whether the frame has all of its observations.
func (s *Scene) Complete() bool { return s.SeenCount == s.Framed() }

// A line is the geometry of the blur along one axis.
type line struct {
	Axis
	rim          int // pixels before the frame
	taps, anchor int
}

func newLine(observed, taps int, periodic bool) line {
	anchor := taps - 1 - taps/2
	switch {
	case !periodic || taps == 1:
		return line{Axis{Pixels: observed + taps - 1}, anchor, taps, anchor}
	case observed >= 3*(taps-1):
		return line{Axis{Pixels: observed, Wraps: true}, 0, taps, anchor}
	}
	// A held band would cover much of so short a ring. Its circulant matrix is also
	// a Toeplitz one, of the PSF repeated, and that needs no wrapping and no band.
	return line{Axis{Pixels: observed, Dense: true}, 0, 2*observed - 1, observed - 1}
}

// tapsAt yields the taps that read the pixel at an offset from the observation.
func (l line) tapsAt(offset int) func(func(int) bool) {
	return func(yield func(int) bool) {
		if !l.Dense {
			yield(l.anchor + offset)
			return
		}
		for tap := modulo(l.anchor+offset, l.Pixels); tap < l.taps && yield(tap); tap += l.Pixels {
		}
	}
}
