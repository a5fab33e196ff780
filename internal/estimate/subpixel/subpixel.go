// Package subpixel deals with point sources that lie between the pixels' centres.
//
// A restored picture shares such a point among its neighbours. At a fraction t of the way from one to the next,
// that adds t(1−t) to the variance of its image along that axis. Positive pixels cannot narrow it again,
// and a profile that is too wide fits the peak with too much flux.
package subpixel

import (
	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
)

// Sharpen lowers a PSF's variance along each axis by what sharing adds on average. It turns no weight negative.
func Sharpen(psf *blur.PSF) (*blur.PSF, error) {
	const meanVariance = 1.0 / 6
	var weights mat.Dense
	weights.Apply(func(i, j int, w float64) float64 {
		return max(min(0, w), w-widening(psf, i, j, [3]float64{meanVariance, meanVariance, meanVariance}))
	}, psf)
	planes, _, _ := psf.Size()
	return blur.NewVolumePSF(&weights, planes)
}

// widening returns what a weight gains when the PSF's variances along the planes, rows and columns grow a little.
// The PSF is taken as level beyond its edges, so that no light is lost.
func widening(psf *blur.PSF, i, j int, variances [3]float64) (gain float64) {
	planes, rows, cols := psf.Size()
	sides, place := [3]int{planes, rows, cols}, [3]int{i / rows, i % rows, j}
	for axis, variance := range variances {
		for _, step := range [2]int{-1, 1} {
			next := place
			next[axis] = max(0, min(next[axis]+step, sides[axis]-1))
			gain += variance / 2 * (psf.At(next[0]*rows+next[1], next[2]) - psf.At(i, j))
		}
	}
	return gain
}
