package psf

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
)

// mistakes returns the common mistakes that a measured PSF seems to have, as it was stored and as it is used on the results' pixels.
func mistakes(stored, used *blur.PSF) []string {
	planes, rows, cols := stored.Size()
	p := mat.DenseCopyOf(stored)
	// A widefield PSF's cone may reach the rim of every plane but the one in focus.
	top := floats.MaxIdx(p.RawMatrix().Data) / (rows * cols) * rows
	focus := mat.DenseCopyOf(p.Slice(top, top+rows, 0, cols))
	doubts := []string{cmp.Or(onCorner(focus), offCentre(used)), onPedestal(focus, planes)}
	return slices.DeleteFunc(doubts, func(doubt string) bool { return doubt == "" })
}

// leastSide is that of a PSF whose rim is apart from its middle.
const leastSide = 5

func onCorner(p *mat.Dense) string {
	rows, cols := p.Dims()
	if min(rows, cols) < leastSide {
		return ""
	}
	peak := mat.Max(p)
	corner := max(p.At(0, 0), p.At(0, cols-1), p.At(rows-1, 0), p.At(rows-1, cols-1))
	middle := mat.Max(p.Slice(rows/2-1, rows/2+2, cols/2-1, cols/2+2))
	if corner > 0.9*peak && middle < 0.2*peak {
		return "the PSF seems to be centred on a corner, as an FFT wants it: move its centre to the middle, with fftshift for example"
	}
	return ""
}

// onPedestal looks at one of so many planes.
func onPedestal(p *mat.Dense, planes int) string {
	rows, cols := p.Dims()
	if min(rows, cols) < leastSide {
		return ""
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
	if share := level * float64(planes*rows*cols); share > 0.1 && low > 0.6*high && mat.Max(p) > 2*level {
		return fmt.Sprintf("the PSF seems to sit on a pedestal, which holds about %.0f%% of its weight: "+
			"add --clean-psf, or subtract the background", 100*min(share, 1))
	}
	return ""
}
