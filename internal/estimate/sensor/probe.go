package sensor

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

// tryOnStars sets each probe's sharpest, and drops those to which a star would look like an outlier. Besides
// the PSF it tries the narrowest star that is well sampled, so that such stars pass however wide the PSF is said to be.
func tryOnStars(psf *mat.Dense, probes []probe) []probe {
	const sd, reach = 1.1, 8
	narrow := mat.NewDense(2*reach+1, 2*reach+1, nil)
	narrow.Apply(func(i, j int, _ float64) float64 {
		return math.Exp(-float64((i-reach)*(i-reach)+(j-reach)*(j-reach)) / (2 * sd * sd))
	}, narrow)
	own, other := newStar(psf), newStar(narrow)
	for k := range probes {
		r := &probes[k]
		byChance := float64(3 * r.distance * r.distance) // what texture may give
		r.sharpest = max(byChance, sharpnessMargin*own.sharpness(r), 1.3*other.sharpness(r))
	}
	return slices.DeleteFunc(probes, func(r probe) bool { return r.sharpest > 100 })
}

// A star is a PSF on an empty sky.
type star struct {
	picture
	peak float64
}

const skyMargin = widestTrack + flankLength

func newStar(psf *mat.Dense) *star {
	rows, cols := psf.Dims()
	sky := mat.NewDense(rows+2*skyMargin, cols+2*skyMargin, nil)
	sky.Slice(skyMargin, skyMargin+rows, skyMargin, skyMargin+cols).(*mat.Dense).Copy(psf)
	return &star{pictureOf(sky), mat.Max(psf)}
}

// sharpness returns the greatest ratio of height to relief that a probe finds, outside the faint wings.
func (s *star) sharpness(r *probe) (ratio float64) {
	for p := range lattice(s.frame.Inset(skyMargin), 1) {
		if height := math.Abs(r.height(&s.picture, p)); height > s.peak/20 {
			ratio = max(ratio, height/r.relief(&s.picture, p))
		}
	}
	return ratio
}
