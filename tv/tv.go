// Package tv defines the regularisers of a deconvolution in float64. The samplers' fast code is tested
// against it. The usual one is isotropic total variation:
//
//	TV(x) = Σ √(Δrow² + Δcol²)
//
// The differences are forward ones, and there is none across the last row or column. A [Regulariser]
// is any of its relatives: of another order, weighted, oriented or on three axes. As in package mat, an empty matrix is a panic.
package tv

import "gonum.org/v1/gonum/mat"

var plain = Regulariser{Order: First}

// Differences returns x(i+1, j) − x(i, j) and x(i, j+1) − x(i, j), in x's shape.
func Differences(x mat.Matrix) (down, across *mat.Dense) {
	parts := plain.Differences(x)
	return parts[0], parts[1]
}

// Adjoint applies the transpose of Differences, which is minus the divergence.
func Adjoint(down, across mat.Matrix) *mat.Dense {
	return plain.adjoint([]*mat.Dense{mat.DenseCopyOf(down), mat.DenseCopyOf(across)})
}

// Value returns TV(x).
func Value(x mat.Matrix) float64 { return plain.Value(x) }

// Gradient returns the gradient of TV. A term at its kink adds nothing.
func Gradient(x mat.Matrix) *mat.Dense { return plain.Gradient(x) }
