package blur

import (
	"errors"
	"math"

	"example.com/carom/internal/disk"
)

// Box returns the mean over a square. A side of 1 is no blur.
func Box(side int) (*PSF, error) {
	if side < 1 {
		return nil, errors.New("a box's side must be at least 1")
	}
	return tabulate(float64(side), func(_, _ float64) float64 { return 1 })
}

// Gaussian returns a Gaussian sampled at the pixels' centres, and cut off at
// four standard deviations as scipy.ndimage.gaussian_filter does.
func Gaussian(sd float64) (*PSF, error) {
	if !(sd > 0) {
		return nil, errors.New("a Gaussian's standard deviation must be positive")
	}
	return tabulate(gaussianSide(sd), func(x, y float64) float64 {
		r := math.Hypot(x, y) / sd
		return math.Exp(-r * r / 2)
	})
}

// AxisGaussian is Gaussian with a standard deviation for each axis: across the planes,
// down the rows and along the columns. One that is 0 leaves its axis unblurred.
func AxisGaussian(z, y, x float64) (*PSF, error) {
	if !(z >= 0 && y >= 0 && x >= 0) {
		return nil, errors.New("a Gaussian's standard deviations must not be negative")
	}
	planes, rows, cols := gaussianSide(z), gaussianSide(y), gaussianSide(x)
	if err := checkSize(planes, rows, cols); err != nil {
		return nil, err
	}
	bell := func(offset int, sd float64) float64 {
		if offset == 0 {
			return 1
		}
		return math.Exp(-float64(offset*offset) / (2 * sd * sd))
	}
	weights := newStack(int(planes), int(rows), int(cols))
	weights.fill(func(k, i, j int) float64 { return bell(k, z) * bell(i, y) * bell(j, x) })
	return normalise(weights)
}

func gaussianSide(sd float64) float64 { return 2*math.Round(4*sd) + 1 }

// Disk returns the blur of a lens out of focus: each weight is the share of its
// pixel that lies within the radius.
func Disk(radius float64) (*PSF, error) {
	if !(radius > 0) {
		return nil, errors.New("a disk's radius must be positive")
	}
	radius = max(radius, 0.5) // every smaller disk lies in one pixel too
	return tabulate(2*math.Ceil(radius-0.5)+1, func(x, y float64) float64 { return disk.Overlap(x, y, radius) })
}

// Motion returns the blur of a steady movement, at an angle counted anticlockwise
// from the rightward direction: each weight is the length of the path in its pixel.
func Motion(length, degrees float64) (*PSF, error) {
	if !(length > 0) || math.IsNaN(degrees-degrees) {
		return nil, errors.New("a motion's length must be positive, and its angle finite")
	}
	length = max(length, 0.5) // every shorter path lies in one pixel too
	sin, cos := math.Sincos(degrees * math.Pi / 180)
	p, err := tabulate(2*math.Ceil(length/2*max(math.Abs(sin), math.Abs(cos)))+1, func(x, y float64) float64 {
		from, to := -length/2, length/2
		for _, axis := range [][2]float64{{x, cos}, {-y, sin}} {
			a, b := (axis[0]-0.5)/axis[1], (axis[0]+0.5)/axis[1]
			from, to = max(from, min(a, b)), min(to, max(a, b))
		}
		if to-from < 1e-9 { // a miss, or rounding at a corner
			return 0
		}
		return to - from
	})
	if err != nil {
		return nil, err
	}
	return p.Trim(), nil
}

// tabulate fills a square from the offsets of its pixels, rightward and downward of the centre.
func tabulate(side float64, weight func(x, y float64) float64) (*PSF, error) {
	if err := checkSide(side); err != nil {
		return nil, err
	}
	weights := newStack(1, int(side), int(side))
	weights.fill(func(_, i, j int) float64 { return weight(float64(j), float64(i)) })
	return normalise(weights)
}
