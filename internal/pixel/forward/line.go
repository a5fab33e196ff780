package forward

import "example.com/carom/internal/pixel/grid"

// A line is the geometry of the blur along one axis.
type line struct {
	grid.Axis
	rim          int // pixels before the frame
	taps, anchor int
}

func newLine(observed, psf, bin int, periodic bool) line {
	framed, taps, anchor := bin*observed, psf+bin-1, psf-1-psf/2
	switch {
	case !periodic || psf == 1:
		return line{grid.Axis{Pixels: framed + psf - 1}, anchor, taps, anchor}
	case framed >= 3*(taps-1):
		return line{grid.Axis{Pixels: framed, Wraps: true}, 0, taps, anchor}
	}
	// A held band would cover much of so short a ring. Its circulant matrix is also
	// a Toeplitz one, of the PSF repeated, and that needs no wrapping and no band.
	return line{grid.Axis{Pixels: framed, Dense: true}, 0, 2*framed - 1, framed - 1}
}

// tapsAt yields the taps that read the pixel at an offset from the observation.
func (l line) tapsAt(offset int) func(func(int) bool) {
	return func(yield func(int) bool) {
		if !l.Dense {
			yield(l.anchor + offset)
			return
		}
		for tap := l.Wrap(l.anchor + offset); tap < l.taps && yield(tap); tap += l.Pixels {
		}
	}
}
