package sensor

import (
	"image"
	"math"

	"gonum.org/v1/gonum/mat"
)

// FewPhotons reports whether an observation is a peak that the Poisson law allows over the level round it.
// On a dark sky one photon can be many times the noise of the pixels that have none.
func FewPhotons(observed *mat.Dense, at image.Point, gain, offset float64) bool {
	const deviations = 5
	y := pictureOf(observed)
	level := sampleOf(around(at, 2), y.at).quantile(0.5)
	// The median is zero for any mean up to 0.7.
	count, mean := (y.at(at)-offset)/gain, max(1, (level-offset)/gain)
	return y.at(at) > level && (count <= mean || 2*(mean-count+count*math.Log(count/mean)) < deviations*deviations)
}
