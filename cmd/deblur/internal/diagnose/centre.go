package diagnose

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// offCentre returns a doubt about a PSF of so many planes that would shift the result, or "".
func offCentre(psf *mat.Dense, planes int) string {
	rows, cols := psf.Dims()
	rows /= planes
	// The core is seen from above, and along the planes' axis.
	above, along, peak := mat.NewDense(rows, cols, nil), mat.NewDense(planes, 1, nil), mat.Max(psf)
	for at, w := range psf.RawMatrix().Data {
		if w >= peak/10 { // noise and a pedestal would pull toward the middle
			above.RawMatrix().Data[at%(rows*cols)] += w
			along.RawMatrix().Data[at/(rows*cols)] += w
		}
	}
	if centred(above) && centred(along) {
		return ""
	}
	var ways []string
	say := func(offset float64, less, more string) {
		if math.Abs(offset) >= 0.05 {
			ways = append(ways, fmt.Sprintf("%.1f %s", math.Abs(offset), map[bool]string{true: less, false: more}[offset < 0]))
		}
	}
	say(spreadOf(along).mean-float64(planes/2), "before", "behind")
	say(spreadOf(above).mean-float64(rows/2), "above", "below")
	say(spreadOf(above.T()).mean-float64(cols/2), "left of", "right of")
	centre := fmt.Sprintf("row %d, column %d", rows/2, cols/2)
	if planes > 1 {
		centre = fmt.Sprintf("plane %d, %s", planes/2, centre)
	}
	return fmt.Sprintf("the PSF's weight lies, in pixels, %s its centre (%s, counting from 0), so the result is shifted "+
		"as far the other way: unless that is meant, crop the PSF around its weight, or add --clean-psf for a bead",
		strings.Join(ways, " and "), centre)
}

// centred reports whether a PSF's core lies at its centre.
//
// A symmetric PSF has one true centre, which an even side misses by half a pixel. Camera shake
// has none, and is usually cropped to its path, so it is only held to that, and loosely.
func centred(core *mat.Dense) bool {
	const symmetricSlack, lopsidedSlack = 0.75, 2 // pixels
	rows, cols := core.Dims()
	down, across := spreadOf(core), spreadOf(core.T())
	slack := symmetricSlack
	if symmetry(core, down.mean, across.mean) < 0.7 {
		if slack = lopsidedSlack; core.At(rows/2, cols/2) == mat.Max(core) {
			return true
		}
	}
	return down.offset(rows/2) < slack && across.offset(cols/2) < slack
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
