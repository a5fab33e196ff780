package restore

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/imageio"
)

// checkFit finds the residuals, and warns of the first colour's misfit.
func (r *Result) checkFit() {
	r.Residuals = &imageio.Image{Planes: r.Signal.Planes}
	var w Warning
	for c, p := range r.problems {
		r.Residuals.Channels = append(r.Residuals.Channels, residualsOf(p, r.Signal.Channels[c], r.Mean.Channels[c]))
		if w.Kind == "" {
			w = r.misfit(r.Residuals.Channels[c], r.Fit.Noise)
		}
	}
	if w.Kind != "" {
		r.warn(w)
	}
}

// misfit says how the residuals of the posterior mean disagree with the model, if they do.
// Under the model they are no larger than 1, and hardly correlated.
func (fr frame) misfit(residuals mat.Matrix, noise Noise) Warning {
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
			if math.Abs(z) > largeResidual {
				outliers++
			}
			if i%fr.held.Dy() > 0 && j > 0 {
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
	case size > 1.1+chance && !local && noise == Poisson:
		return Warning{Kind: ResidualsOverPhotons, Found: size}
	case size < 0.65-chance/2 && positive > 0.2*n && noise == Poisson: // sparse counts leave small ones too, but nearly all below zero
		return Warning{Kind: ResidualsUnderPhotons, Found: size}
	case size > 1.1+chance && !local:
		return Warning{Kind: ResidualsOverSigma, Found: size}
	case products/n > 0.15+chance && !local:
		return Warning{Kind: ResidualsPatterned, Found: products / n}
	case outliers > 0:
		return Warning{Kind: PixelsMisfit, Count: int(outliers), At: fr.name(fr.observation(worstRow, worstCol)), Found: worst}
	}
	return Warning{}
}

// largeResidual is in standard deviations.
const largeResidual = 6
