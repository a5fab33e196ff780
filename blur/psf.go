package blur

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/internal/disk"
)

// MaxSide is the most rows or columns that a PSF may have.
const MaxSide = 2049

// A PSF is a point spread function whose weights sum to 1. Its centre is at
// (rows/2, cols/2), rounded down. It implements mat.Matrix. The zero value is
// not usable: NewPSF, Parse and the named shapes make one.
type PSF struct{ weights *mat.Dense }

// Dims returns the numbers of rows and columns.
func (p *PSF) Dims() (rows, cols int) { return p.weights.Dims() }

// At returns one weight.
func (p *PSF) At(row, col int) float64 { return p.weights.At(row, col) }

// T returns the transpose.
func (p *PSF) T() mat.Matrix { return mat.Transpose{Matrix: p} }

// NewPSF scales a copy of the weights to sum to 1. Some may be negative.
func NewPSF(weights mat.Matrix) (*PSF, error) {
	rows, cols := weights.Dims()
	if rows == 0 || cols == 0 {
		return nil, errors.New("the PSF has no weights")
	}
	if err := checkSide(float64(max(rows, cols))); err != nil {
		return nil, err
	}
	p := &PSF{mat.DenseCopyOf(weights)}
	values := p.weights.RawMatrix().Data
	sum, size := floats.Sum(values), floats.Norm(values, 1)
	switch {
	case math.IsNaN(size) || math.IsInf(size, 0):
		return nil, errors.New("the PSF holds NaN or infinite values: replace them with zeros")
	case math.Abs(sum) <= 1e-6*size:
		return nil, errors.New("the PSF sums to zero, so it cannot be scaled to sum to 1")
	}
	for i := range values {
		values[i] /= sum
	}
	return p, nil
}

func checkSide(side float64) error {
	if side > MaxSide {
		return fmt.Errorf("the PSF is %.6g pixels across, and the limit is %d: crop it or make it smaller", side, MaxSide)
	}
	return nil
}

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
	return tabulate(2*math.Round(4*sd)+1, func(x, y float64) float64 {
		r := math.Hypot(x, y) / sd
		return math.Exp(-r * r / 2)
	})
}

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
	n := int(side)
	weights := mat.NewDense(n, n, nil)
	weights.Apply(func(i, j int, _ float64) float64 { return weight(float64(j-n/2), float64(i-n/2)) }, weights)
	return NewPSF(weights)
}

// Trim returns the PSF without as much of its margin of zeros as can go while
// the centre stays on the same weight.
func (p *PSF) Trim() *PSF {
	rows, cols := p.Dims()
	var above, below, left, right int
	for i := range rows {
		for j := range cols {
			if p.At(i, j) != 0 {
				above, below = max(above, rows/2-i), max(below, i-rows/2)
				left, right = max(left, cols/2-j), max(right, j-cols/2)
			}
		}
	}
	// The centre has as many weights before it as after it, or one more.
	above, below = max(above, below), max(below, above-1)
	left, right = max(left, right), max(right, left-1)
	return &PSF{mat.DenseCopyOf(p.weights.Slice(rows/2-above, rows/2+below+1, cols/2-left, cols/2+right+1))}
}
