package diagnose

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// offCentre returns a doubt about a PSF that would shift the result, or "".
//
// A symmetric PSF has one true centre, which an even side misses by half a pixel. Camera shake
// has none, and is usually cropped to its path, so it is only held to that, and loosely.
func offCentre(psf *mat.Dense) string {
	const symmetricSlack, lopsidedSlack = 0.75, 2 // pixels
	core, peak := mat.DenseCopyOf(psf), mat.Max(psf)
	core.Apply(func(_, _ int, w float64) float64 {
		if w < peak/10 { // noise and a pedestal would pull toward the middle
			return 0
		}
		return w
	}, core)
	rows, cols := core.Dims()
	down, across := spreadOf(core), spreadOf(core.T())
	slack := symmetricSlack
	if symmetry(core, down.mean, across.mean) < 0.7 {
		if slack = lopsidedSlack; psf.At(rows/2, cols/2) == peak {
			return ""
		}
	}
	if down.offset(rows/2) < slack && across.offset(cols/2) < slack {
		return ""
	}
	var ways []string
	say := func(offset float64, less, more string) {
		if math.Abs(offset) >= 0.05 {
			ways = append(ways, fmt.Sprintf("%.1f %s", math.Abs(offset), map[bool]string{true: less, false: more}[offset < 0]))
		}
	}
	say(down.mean-float64(rows/2), "above", "below")
	say(across.mean-float64(cols/2), "left of", "right of")
	return fmt.Sprintf("the PSF's weight lies, in pixels, %s its centre (row %d, column %d, counting from 0), "+
		"so the result is shifted as far the other way: crop the PSF around its weight, unless that is meant",
		strings.Join(ways, " and "), rows/2, cols/2)
}

// A spread is where weights lie along an axis: their mean, and the midpoint of the first and the last.
type spread struct{ mean, middle float64 }

// spreadOf goes down the rows.
func spreadOf(weights mat.Matrix) spread {
	rows, _ := weights.Dims()
	first, last, total, moment := rows, 0, 0.0, 0.0
	for i := range rows {
		if w := floats.Sum(mat.Row(nil, i, weights)); w > 0 {
			first, last, total, moment = min(first, i), i, total+w, moment+w*float64(i)
		}
	}
	return spread{moment / total, float64(first+last) / 2}
}

// offset returns how far the mean and the midpoint both lie to one side of a centre.
func (s spread) offset(centre int) float64 {
	a, b := s.mean-float64(centre), s.middle-float64(centre)
	return max(0, min(a, b), min(-a, -b))
}

// symmetry returns the share of the weight that a half turn about a point leaves in place.
func symmetry(weights *mat.Dense, row, col float64) (shared float64) {
	rows, cols := weights.Dims()
	for at, w := range weights.RawMatrix().Data {
		i, j := int(math.Round(2*row))-at/cols, int(math.Round(2*col))-at%cols
		if i >= 0 && i < rows && j >= 0 && j < cols {
			shared += min(w, weights.At(i, j))
		}
	}
	return shared / mat.Sum(weights)
}
