package diagnose

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/imaging"
)

// Residuals returns y less the blur of an estimate of its frame. They are NaN where y
// is missing, and near a free boundary, where the blur reaches outside the frame.
func Residuals(p imaging.Problem, estimate mat.Matrix) *mat.Dense {
	rows, cols := p.Observed.Dims()
	residuals := mat.NewDense(rows, cols, nil)
	blurred, err := p.PSF.Apply(estimate, p.Boundary)
	if err != nil { // the PSF reaches outside everywhere
		residuals.Apply(func(int, int, float64) float64 { return math.NaN() }, residuals)
		return residuals
	}
	height, width := blurred.Dims()
	top, left := (rows-height)/2, (cols-width)/2
	residuals.Apply(func(i, j int, _ float64) float64 {
		if i < top || i >= top+height || j < left || j >= left+width {
			return math.NaN()
		}
		return p.Observed.At(i, j) - blurred.At(i-top, j-left)
	}, residuals)
	return residuals
}

// Fit says how the residuals of the posterior mean disagree with
// the model, or returns "". Under the model they are no larger than σ, and hardly correlated.
func Fit(residuals mat.Matrix, sigma float64) string {
	const outlier = 6 // standard deviations
	var n, squares, products, outliers, worst float64
	var worstRow, worstCol int
	rows, cols := residuals.Dims()
	for i := range rows {
		for j := range cols {
			z := residuals.At(i, j) / sigma
			if math.IsNaN(z) {
				continue
			}
			if math.Abs(z) > worst {
				worst, worstRow, worstCol = math.Abs(z), i, j
			}
			n, squares = n+1, squares+z*z
			if math.Abs(z) > outlier {
				outliers++
			}
			if i > 0 && j > 0 {
				if neighbours := (residuals.At(i-1, j) + residuals.At(i, j-1)) / (2 * sigma); !math.IsNaN(neighbours) {
					products += z * neighbours
				}
			}
		}
	}
	size, chance := math.Sqrt(squares/n), 4/math.Sqrt(n)
	// A few pixels can hold most of the misfit, and then the weights are not to blame for it.
	local := size > 1.1 && worst > 15*size
	switch {
	case size > 1.1+chance && !local:
		return fmt.Sprintf("the model does not fit: the residuals are %.2g times sigma, "+
			"so sigma is too small, or the PSF or the boundary is wrong", size)
	case products/n > 0.15+chance && !local:
		return "the model does not fit: the residuals hold a pattern, so alpha is too large, or the PSF or the boundary is wrong"
	case outliers > 0:
		return fmt.Sprintf("the model does not fit %.0f pixels, whose residuals are above %d sigma, worst at row %d, column %d: use --drop-outliers "+
			"for hot or dead pixels and --saturation for clipped or very bright ones, and check the boundary", outliers, outlier, worstRow, worstCol)
	}
	return ""
}
