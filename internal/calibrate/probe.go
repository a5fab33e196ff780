package calibrate

import (
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

const (
	// sharpnessMargin is how much sharper than the PSF an outlier is, as no PSF is known exactly.
	sharpnessMargin = 2.5
	widestTrack     = 3 // pixels
	flankLength     = 3
)

// A probe looks outward from a pixel along some rays. Its flanks are the pixels on them, from some distance on.
type probe struct {
	rays     []image.Point
	distance int
	// sharpest is the most that light can give of a peak's height over the relief of its flanks.
	sharpest float64
}

// height returns how far a pixel lies above the first pixels of all its flanks, or as a negative
// number below them. It is zero on a slope or an edge, and if any of them is missing.
func (r *probe) height(y *picture, p image.Point) float64 {
	value, height := y.at(p), 0.0
	for k, ray := range r.rays {
		switch h := value - y.at(p.Add(ray.Mul(r.distance))); {
		case math.IsNaN(h), k > 0 && h*height <= 0:
			return 0
		case k == 0, math.Abs(h) < math.Abs(height):
			height = h
		}
	}
	return height
}

// relief returns the largest step within the flanks. It is infinite if a flank has only its first pixel.
func (r *probe) relief(y *picture, p image.Point) (relief float64) {
	for _, ray := range r.rays {
		last, measured := y.at(p.Add(ray.Mul(r.distance))), false
		for k := 1; k < flankLength; k++ {
			if next := y.at(p.Add(ray.Mul(r.distance + k))); !math.IsNaN(next) {
				relief, last, measured = max(relief, math.Abs(next-last)), next, true
			}
		}
		if !measured {
			return math.Inf(1)
		}
	}
	return relief
}

// compass goes once round, from the right.
var compass = []image.Point{{1, 0}, {1, 1}, {0, 1}, {-1, 1}, {-1, 0}, {-1, -1}, {0, -1}, {1, -1}}

// cuts returns the probes that cross a track in some directions.
func cuts(directions ...image.Point) (probes []probe) {
	for distance := 1; distance <= widestTrack; distance++ {
		for _, ray := range directions {
			probes = append(probes, probe{rays: []image.Point{ray, ray.Mul(-1)}, distance: distance})
		}
	}
	return probes
}

// fans returns the probes that look inward from the sides and corners of a frame.
func fans() (probes []probe) {
	twice := slices.Concat(compass, compass)
	for k := 0; k < len(compass); k += 2 {
		probes = append(probes, probe{rays: twice[k : k+5], distance: 1}, probe{rays: twice[k : k+3], distance: 1})
	}
	return probes
}

// tryOnStar sets each probe's sharpest from the PSF, and drops those to which a star would look like an outlier.
func tryOnStar(psf *mat.Dense, probes []probe) []probe {
	const margin = widestTrack + flankLength
	rows, cols := psf.Dims()
	padded := mat.NewDense(rows+2*margin, cols+2*margin, nil)
	padded.Slice(margin, margin+rows, margin, margin+cols).(*mat.Dense).Copy(psf)
	star, faint := pictureOf(padded), mat.Max(psf)/20
	for k := range probes {
		r := &probes[k]
		// This lets stars pass that are well sampled, however much wider the PSF is said to be.
		r.sharpest = float64(3 * r.distance * r.distance)
		for p := range lattice(star.frame.Inset(margin), 1) {
			if height := math.Abs(r.height(&star, p)); height > faint {
				r.sharpest = max(r.sharpest, sharpnessMargin*height/r.relief(&star, p))
			}
		}
	}
	return slices.DeleteFunc(probes, func(r probe) bool { return r.sharpest > 100 })
}
