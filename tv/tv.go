// Package tv is isotropic total variation in float64:
//
//	TV(x) = Σ √(Δrow² + Δcol²)
//
// The differences are forward ones, and there is none across the last row or column.
// As in package mat, an empty matrix is a panic.
package tv

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// Differences returns x(i+1, j) − x(i, j) and x(i, j+1) − x(i, j), in x's shape.
func Differences(x mat.Matrix) (down, across *mat.Dense) {
	rows, cols := x.Dims()
	down, across = mat.NewDense(rows, cols, nil), mat.NewDense(rows, cols, nil)
	down.Apply(func(i, j int, here float64) float64 { return x.At(min(i+1, rows-1), j) - here }, x)
	across.Apply(func(i, j int, here float64) float64 { return x.At(i, min(j+1, cols-1)) - here }, x)
	return down, across
}

// Adjoint applies the transpose of Differences, which is minus the divergence.
func Adjoint(down, across mat.Matrix) *mat.Dense {
	rows, cols := down.Dims()
	x := mat.NewDense(rows, cols, nil)
	for i := range rows {
		here := x.RawRowView(i)
		for j := range cols {
			if i+1 < rows {
				here[j] -= down.At(i, j)
				x.RawRowView(i + 1)[j] += down.At(i, j)
			}
			if j+1 < cols {
				here[j] -= across.At(i, j)
				here[j+1] += across.At(i, j)
			}
		}
	}
	return x
}

// Value returns TV(x).
func Value(x mat.Matrix) (sum float64) {
	down, across := Differences(x)
	for k, dy := range down.RawMatrix().Data {
		sum += math.Hypot(dy, across.RawMatrix().Data[k])
	}
	return sum
}

// Gradient returns the gradient of TV. A term at its kink adds nothing.
func Gradient(x mat.Matrix) *mat.Dense {
	down, across := Differences(x)
	dy, dx := down.RawMatrix().Data, across.RawMatrix().Data
	for k := range dy {
		if norm := math.Hypot(dy[k], dx[k]); norm > 0 {
			dy[k], dx[k] = dy[k]/norm, dx[k]/norm
		}
	}
	return Adjoint(down, across)
}
