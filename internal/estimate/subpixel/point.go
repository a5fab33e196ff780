package subpixel

import (
	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
)

// A Point is a source whose light a restored picture holds in a cell of two pixels a side.
type Point struct {
	Flux float64
	// Variances are those of its light along the planes, rows and columns.
	Variances [3]float64
}

// Find returns the point at a pixel of a picture, whose planes lie one under another.
// There is none if a neighbour is brighter, or if much light lies round the cell.
func Find(picture *mat.Dense, planes, i, j int) (p Point, found bool) {
	const leastShare = 0.75 // of the light within a pixel of the cell. A line has a half, and so has a Gaussian whose sd is 1
	rows, cols := picture.Dims()
	rows /= planes
	light := func(place [3]int) float64 {
		if min(place[0], place[1], place[2]) < 0 || place[0] >= planes || place[1] >= rows || place[2] >= cols {
			return 0
		}
		return picture.At(place[0]*rows+place[1], place[2])
	}
	peak := [3]int{i / rows, i % rows, j}
	corner := peak
	for axis := range peak {
		before, after := peak, peak
		before[axis]--
		after[axis]++
		if light(before) >= light(peak) || light(after) > light(peak) {
			return Point{}, false
		}
		if light(before) > light(after) {
			corner[axis]--
		}
	}
	var all float64
	var moments [3]float64
	for n := range 4 * 4 * 4 {
		k, i, j := n/16-1, n/4%4-1, n%4-1
		x := light([3]int{corner[0] + k, corner[1] + i, corner[2] + j})
		if all += x; min(k, i, j) >= 0 && max(k, i, j) <= 1 {
			p.Flux += x
			for axis, offset := range [3]int{k, i, j} {
				moments[axis] += x * float64(offset)
			}
		}
	}
	for axis, moment := range moments {
		t := moment / p.Flux
		p.Variances[axis] = t * (1 - t)
	}
	return p, p.Flux > leastShare*all
}

// Excess returns the flux that weighted least squares adds to the point, to first order in its variances.
// An observation's variance is floor, plus gain times the point's light in it.
func (p Point) Excess(psf *blur.PSF, floor, gain float64) float64 {
	var shortfall, information float64
	rows, cols := psf.Dims()
	for i := range rows {
		for j := range cols {
			if w := psf.At(i, j); w > 0 {
				variance := floor + gain*p.Flux*w
				shortfall -= w * widening(psf, i, j, p.Variances) / variance
				information += w * w / variance
			}
		}
	}
	return p.Flux * shortfall / information
}
