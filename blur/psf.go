package blur

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// MaxSide is the most planes, rows or columns that a PSF may have.
const MaxSide = 2049

// mostWeights is the most that a PSF may have, in all its planes.
const mostWeights = 1 << 25

// A PSF is a point spread function whose weights sum to 1. Its centre is at
// (planes/2, rows/2, cols/2), rounded down. It implements mat.Matrix, with its
// planes one under another. The zero value is not usable: NewPSF, NewVolumePSF,
// Parse and the named shapes make one.
type PSF struct{ stack }

// Size returns the number of planes, and the numbers of rows and columns in each.
func (p *PSF) Size() (planes, rows, cols int) { return p.size() }

// Dims returns the numbers of rows, in all planes together, and of columns.
func (p *PSF) Dims() (rows, cols int) { return p.tall.Dims() }

// At returns one weight. Rows are counted on through the planes.
func (p *PSF) At(row, col int) float64 { return p.tall.At(row, col) }

// T returns the transpose.
func (p *PSF) T() mat.Matrix { return mat.Transpose{Matrix: p} }

// NewPSF scales a copy of the weights to sum to 1. Some may be negative.
func NewPSF(weights mat.Matrix) (*PSF, error) { return NewVolumePSF(weights, 1) }

// NewVolumePSF is NewPSF for weights that hold the given number of planes, one under another.
// There may be up to 2²⁵ of them.
func NewVolumePSF(weights mat.Matrix, planes int) (*PSF, error) {
	s, err := copyWeights(weights, planes)
	if err != nil {
		return nil, err
	}
	return normalise(s)
}

func copyWeights(weights mat.Matrix, planes int) (stack, error) {
	rows, cols := weights.Dims()
	if rows == 0 || cols == 0 {
		return stack{}, errors.New("the PSF has no weights")
	}
	if planes < 1 || rows%planes != 0 {
		return stack{}, fmt.Errorf("a PSF of %d rows cannot hold %d planes", rows, planes)
	}
	if err := checkSize(float64(planes), float64(rows/planes), float64(cols)); err != nil {
		return stack{}, err
	}
	return stack{mat.DenseCopyOf(weights), planes}, nil
}

var errNotFinite = errors.New("the PSF holds NaN or infinite values: replace them with zeros")

// normalise makes a PSF of the weights, which it scales in place.
func normalise(weights stack) (*PSF, error) {
	values := weights.values()
	sum, size := floats.Sum(values), floats.Norm(values, 1)
	switch {
	case math.IsNaN(size) || math.IsInf(size, 0):
		return nil, errNotFinite
	case math.Abs(sum) <= 1e-6*size:
		return nil, errors.New("the PSF sums to zero, so it cannot be scaled to sum to 1")
	}
	for i := range values {
		values[i] /= sum
	}
	return &PSF{weights}, nil
}

func checkSize(planes, rows, cols float64) error {
	if err := checkSide(max(planes, rows, cols)); err != nil {
		return err
	}
	if planes*rows*cols > mostWeights {
		return fmt.Errorf("the PSF is %g×%g×%g, and the limit is %d weights: crop it or make it smaller", planes, rows, cols, mostWeights)
	}
	return nil
}

func checkSide(side float64) error {
	if side > MaxSide {
		return fmt.Errorf("the PSF is %.6g pixels across, and the limit is %d: crop it or make it smaller", side, MaxSide)
	}
	return nil
}

// Trim returns the PSF without as much of its margin of zeros as can go while
// the centre stays on the same weight.
func (p *PSF) Trim() *PSF {
	var sides [3]int
	for offset, weight := range p.all() {
		if *weight != 0 {
			for axis, d := range offset {
				// The centre has as many weights before it as after it, or one more.
				sides[axis] = max(sides[axis], -2*d, 2*d+1)
			}
		}
	}
	trimmed := newStack(sides[0], sides[1], sides[2])
	trimmed.fill(p.around)
	return &PSF{trimmed}
}
