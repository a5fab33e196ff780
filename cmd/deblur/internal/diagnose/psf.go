// Package diagnose says in plain words what seems to be wrong with a PSF or with a fit.
package diagnose

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// PSF returns the common mistakes that a measured PSF seems to have.
func PSF(psf mat.Matrix) (doubts []string) {
	p := mat.DenseCopyOf(psf)
	rows, cols := p.Dims()
	if min(rows, cols) < 5 {
		return nil
	}
	peak := mat.Max(p)
	corner := max(p.At(0, 0), p.At(0, cols-1), p.At(rows-1, 0), p.At(rows-1, cols-1))
	middle := mat.Max(p.Slice(rows/2-1, rows/2+2, cols/2-1, cols/2+2))
	if corner > 0.9*peak && middle < 0.2*peak {
		doubts = append(doubts, "the PSF seems to be centred on a corner, as an FFT wants it: move its centre to the middle, with fftshift for example")
	}
	var rim []float64
	for at, weight := range p.RawMatrix().Data {
		if i, j := at/cols, at%cols; i == 0 || j == 0 || i == rows-1 || j == cols-1 {
			rim = append(rim, weight)
		}
	}
	slices.Sort(rim)
	// A true tail falls off toward the corners, and a pedestal is level.
	low, level, high := rim[len(rim)/4], rim[len(rim)/2], rim[3*len(rim)/4]
	if share := level * float64(rows*cols); share > 0.1 && low > 0.6*high && peak > 2*level {
		doubts = append(doubts, fmt.Sprintf("the PSF seems to sit on a pedestal, which holds about %.0f%% of its weight: "+
			"subtract the background", 100*share))
	}
	return doubts
}
