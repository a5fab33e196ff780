// Package scene checks a problem.
package scene

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"
)

// Weights are σ and α.
type Weights struct{ Sigma, Alpha float64 }

// Check refuses a problem that the samplers cannot take, and otherwise returns the range
// of its observations. A weight of zero is one that is yet to be estimated.
func Check(observed, psf mat.Matrix, w Weights) (spread float64, _ error) {
	rows, cols := observed.Dims()
	height, width := psf.Dims()
	if rows == 0 || cols == 0 {
		return 0, errors.New("the image has no pixels")
	}
	if err := CheckSizes(rows, cols, height, width); err != nil {
		return 0, err
	}
	spread, err := RangeOf(observed)
	if err != nil || w == (Weights{}) {
		return spread, err
	}
	// An unknown weight stands in as one that would pass.
	w = Weights{Sigma: cmp.Or(w.Sigma, 1/math.Abs(w.Alpha)), Alpha: cmp.Or(w.Alpha, 1/max(spread, w.Sigma))}
	return spread, checkWeights(w, spread)
}

// CheckSizes refuses a PSF that dwarfs its image.
func CheckSizes(rows, cols, psfRows, psfCols int) error {
	const modest = 129 // a PSF of up to this side is cheap enough to allow with any image
	if psfRows > max(modest, 2*rows) || psfCols > max(modest, 2*cols) {
		return fmt.Errorf("the PSF is %d×%d, over twice the size of the %d×%d image: crop it, or check that the two are not swapped",
			psfRows, psfCols, rows, cols)
	}
	return nil
}

// RangeOf returns the range of the observations.
func RangeOf(y mat.Matrix) (float64, error) {
	low, high := math.Inf(1), math.Inf(-1)
	rows, cols := y.Dims()
	for i := range rows {
		for j := range cols {
			switch value := y.At(i, j); {
			case math.Abs(value) > largest:
				return 0, fmt.Errorf("the image holds %g at row %d, column %d: make it NaN if it is missing", value, i, j)
			case !math.IsNaN(value):
				low, high = min(low, value), max(high, value)
			}
		}
	}
	if low > high {
		return 0, errors.New("the image has no observations: every pixel is NaN or masked")
	}
	return high - low, nil
}

const (
	// largest keeps the summaries that are stored as float32 within its range.
	largest = 1e30
	// Finest is the least length, as a share of the image's range, that the
	// samplers' float32 arithmetic resolves well.
	Finest = 0x1p-20
)

func checkWeights(w Weights, spread float64) error {
	switch {
	case !(w.Sigma >= 1/largest && w.Sigma <= largest):
		return fmt.Errorf("sigma is %g, and must be a positive number", w.Sigma)
	case !(w.Alpha >= 1/largest && w.Alpha <= largest):
		return fmt.Errorf("alpha is %g, and must be a positive number", w.Alpha)
	case w.Sigma < Finest*spread:
		return fmt.Errorf("sigma is %g, too small to resolve in an image of range %g: use at least %.2g",
			w.Sigma, spread, 1.1*Finest*spread)
	case 1/w.Alpha < Finest*max(spread, w.Sigma):
		return fmt.Errorf("alpha is %g, too large to resolve at this image's range and noise: use at most %.2g",
			w.Alpha, 0.9/Finest/max(spread, w.Sigma))
	case w.Sigma*w.Alpha < Finest:
		return fmt.Errorf("alpha is %g, too small to resolve beside a sigma of %g: use at least %.2g",
			w.Alpha, w.Sigma, 1.1*Finest/w.Sigma)
	}
	return nil
}
