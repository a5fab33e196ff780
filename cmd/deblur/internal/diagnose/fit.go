package diagnose

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/imaging"
)

// Fit says how the residuals of the posterior mean disagree with
// the model, or returns "". Under the model they are no larger than 1, and hardly correlated.
func Fit(residuals mat.Matrix, w Window, noise imaging.Noise) string {
	const outlier = 6 // standard deviations
	var n, positive, squares, products, outliers, worst float64
	var worstRow, worstCol int
	rows, cols := residuals.Dims()
	for i := range rows {
		for j := range cols {
			z := residuals.At(i, j)
			if math.IsNaN(z) {
				continue
			}
			if math.Abs(z) > worst {
				worst, worstRow, worstCol = math.Abs(z), i, j
			}
			n, squares = n+1, squares+z*z
			if z > 0 {
				positive++
			}
			if math.Abs(z) > outlier {
				outliers++
			}
			if i%w.Dy() > 0 && j > 0 {
				if neighbours := (residuals.At(i-1, j) + residuals.At(i, j-1)) / 2; !math.IsNaN(neighbours) {
					products += z * neighbours
				}
			}
		}
	}
	size, chance := math.Sqrt(squares/n), 4/math.Sqrt(n)
	// A few pixels can hold most of the squared residual, and then the weights are not to blame for it.
	local := size > 1.1 && worst > 15*size
	switch {
	case size > 1.1+chance && !local && noise == imaging.Poisson:
		return fmt.Sprintf("the model does not fit: the residuals are %.2g times the photon noise, "+
			"so the gain or the read noise is too small, or the offset, the PSF or the boundary is wrong", size)
	case size < 0.65-chance/2 && positive > 0.2*n && noise == imaging.Poisson: // sparse counts leave small ones too, but nearly all below zero
		return fmt.Sprintf("the model does not fit: the residuals are only %.2g times the photon noise, "+
			"so the gain, which is the picture's units for one photon, or the read noise is too large", size)
	case size > 1.1+chance && !local:
		return fmt.Sprintf("the model does not fit: the residuals are %.2g times sigma, "+
			"so sigma is too small, or the PSF or the boundary is wrong", size)
	case products/n > 0.15+chance && !local:
		return "the model does not fit: the residuals hold a pattern, so the prior is too strong, or the PSF or the boundary is wrong"
	case outliers > 0:
		return fmt.Sprintf("the model does not fit %.0f pixels, whose residuals are above %d sigma, worst at %s: use --drop-outliers "+
			"for hot or dead pixels and --saturation for clipped or very bright ones, and check the boundary", outliers, outlier, w.Place(worstRow, worstCol))
	}
	return ""
}
