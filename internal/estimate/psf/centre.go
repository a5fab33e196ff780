package psf

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
)

// A core is a PSF's greater weights, seen from above and along the planes' axis.
type core struct{ above, along *mat.Dense }

func coreOf(psf *blur.PSF) core {
	planes, rows, cols := psf.Size()
	weights := mat.DenseCopyOf(psf)
	c, peak := core{mat.NewDense(rows, cols, nil), mat.NewDense(planes, 1, nil)}, mat.Max(weights)
	for at, w := range weights.RawMatrix().Data {
		if w >= peak/10 { // noise and a pedestal would pull toward the middle
			c.above.RawMatrix().Data[at%(rows*cols)] += w
			c.along.RawMatrix().Data[at/(rows*cols)] += w
		}
	}
	return c
}

// profiles returns a view for each axis, in which that runs down the rows.
func (c core) profiles() [3]mat.Matrix { return [3]mat.Matrix{c.along, c.above, c.above.T()} }

// halfPixels returns ±0.5 for each axis on which a symmetric PSF lies midway between its centre and a neighbour, and otherwise 0.
func halfPixels(psf *blur.PSF) (offsets [3]float64) {
	// The two must all but tie: a PSF that was centred on its peak often leans to one side.
	const slack, tie = 0.1, 0.95
	planes, rows, cols := psf.Size()
	c, line, col := coreOf(psf), planes/2*rows+rows/2, cols/2
	for axis, profile := range c.profiles() {
		side, _ := profile.Dims()
		offset := spreadOf(profile).mean - float64(side/2)
		if !(math.Abs(math.Abs(offset)-0.5) < slack) || axis > 0 && !symmetric(c.above) {
			continue
		}
		way := int(math.Copysign(1, offset))
		if psf.At(line+way*[3]int{rows, 1, 0}[axis], col+way*[3]int{0, 0, 1}[axis]) >= tie*psf.At(line, col) {
			offsets[axis] = float64(way) / 2
		}
	}
	return offsets
}

// offCentre returns a doubt about a PSF that would shift the result, or "".
func offCentre(psf *blur.PSF) string {
	planes, rows, cols := psf.Size()
	c := coreOf(psf)
	cure := "as far the other way: unless that is meant, crop the PSF around its weight, or add --clean-psf for a bead"
	if centred(c.above) && centred(c.along) {
		if halfPixels(psf) == [3]float64{} {
			return ""
		}
		cure = "half a pixel the other way: unless that is meant, give a PSF of odd sides that is centred on a pixel, or add --clean-psf"
	}
	var ways []string
	say := func(offset float64, less, more string) {
		if math.Abs(offset) >= 0.05 {
			ways = append(ways, fmt.Sprintf("%.1f %s", math.Abs(offset), map[bool]string{true: less, false: more}[offset < 0]))
		}
	}
	say(spreadOf(c.along).mean-float64(planes/2), "before", "behind")
	say(spreadOf(c.above).mean-float64(rows/2), "above", "below")
	say(spreadOf(c.above.T()).mean-float64(cols/2), "left of", "right of")
	centre := fmt.Sprintf("row %d, column %d", rows/2, cols/2)
	if planes > 1 {
		centre = fmt.Sprintf("plane %d, %s", planes/2, centre)
	}
	return fmt.Sprintf("the PSF's weight lies, in pixels, %s its centre (%s, counting from 0), so the result is shifted %s",
		strings.Join(ways, " and "), centre, cure)
}

// centred reports whether a PSF's core lies at its centre.
//
// A symmetric PSF has one true centre, which an even side misses by half a pixel. Camera shake
// has none, and is usually cropped to its path, so it is only held to that, and loosely.
func centred(view *mat.Dense) bool {
	const symmetricSlack, lopsidedSlack = 0.75, 2 // pixels
	rows, cols := view.Dims()
	down, across := spreadOf(view), spreadOf(view.T())
	slack := symmetricSlack
	if !symmetric(view) {
		if slack = lopsidedSlack; view.At(rows/2, cols/2) == mat.Max(view) {
			return true
		}
	}
	return down.offset(rows/2) < slack && across.offset(cols/2) < slack
}

// A spread is where weights lie along an axis: their mean and variance, and the midpoint of the first and the last.
type spread struct{ mean, variance, middle float64 }

// spreadOf goes down the rows.
func spreadOf(weights mat.Matrix) spread {
	rows, _ := weights.Dims()
	first, last, total, moment, second := rows, 0, 0.0, 0.0, 0.0
	for i := range rows {
		if w := floats.Sum(mat.Row(nil, i, weights)); w > 0 {
			first, last = min(first, i), i
			total, moment, second = total+w, moment+w*float64(i), second+w*float64(i*i)
		}
	}
	mean := moment / total
	return spread{mean, second/total - mean*mean, float64(first+last) / 2}
}

// offset returns how far the mean and the midpoint both lie to one side of a centre.
func (s spread) offset(centre int) float64 {
	a, b := s.mean-float64(centre), s.middle-float64(centre)
	return max(0, min(a, b), min(-a, -b))
}

// symmetric reports whether a half turn about their mean leaves most of the weights in place.
func symmetric(weights *mat.Dense) bool {
	const most = 0.7
	row, col, shared := spreadOf(weights).mean, spreadOf(weights.T()).mean, 0.0
	rows, cols := weights.Dims()
	for at, w := range weights.RawMatrix().Data {
		i, j := int(math.Round(2*row))-at/cols, int(math.Round(2*col))-at%cols
		if i >= 0 && i < rows && j >= 0 && j < cols {
			shared += min(w, weights.At(i, j))
		}
	}
	return shared >= most*mat.Sum(weights)
}
