package tv

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// An Order picks the differences of a regulariser Σ w·‖Dx‖, which has one term for each pixel. A difference
// that would leave the image is zero. Any order but those below is a panic.
type Order int

const (
	// Zeroth is the pixel itself, which gives the l1 norm.
	Zeroth Order = 0
	// First is total variation: the forward differences down and across.
	First Order = 1
	// Second is x₊ − 2x + x₋ down and across, and √2 times the forward mixed difference.
	Second Order = 2
)

// Differences returns the parts of Dx, each in x's shape.
func (o Order) Differences(x mat.Matrix) []*mat.Dense { return Volume{Order: o}.Differences(x) }

// Adjoint applies the transpose of Differences.
func (o Order) Adjoint(parts []*mat.Dense) *mat.Dense { return Volume{Order: o}.Adjoint(parts) }

// Along turns each pixel's differences d into d − u(u·d), in place, and returns them. The norm of that lets a picture
// change across its edges, and holds it along them. down and across give each pixel a vector s across its edge,
// shorter than 1. For First, u is s. For Second, it is (down², across², √2·down·across)/‖s‖, which is the
// direction of a straight edge's differences. For Zeroth, and where a difference would leave the image, it is zero.
func (o Order) Along(parts []*mat.Dense, down, across mat.Matrix) []*mat.Dense {
	rows, cols := parts[0].Dims()
	first := 0
	if o == Second {
		first = 1
	}
	for i := first; i < rows-1; i++ {
		for j := first; j < cols-1; j++ {
			u, amount := o.edge(down.At(i, j), across.At(i, j)), 0.0
			for k := range u {
				amount += u[k] * parts[k].At(i, j)
			}
			for k := range u {
				parts[k].Set(i, j, parts[k].At(i, j)-amount*u[k])
			}
		}
	}
	return parts
}

// Oriented returns Value and Gradient for the differences that Along gives.
func (o Order) Oriented(x, weights, down, across mat.Matrix) (value float64, gradient *mat.Dense) {
	parts := o.Along(o.Differences(x), down, across)
	value = toForces(parts, weights)
	return value, o.Adjoint(o.Along(parts, down, across))
}

func (o Order) edge(down, across float64) []float64 {
	switch length := math.Hypot(down, across); {
	case o == Zeroth || length == 0:
		return nil
	case o == First:
		return []float64{down, across}
	default:
		return []float64{down * down / length, across * across / length, math.Sqrt2 * down * across / length}
	}
}

// toForces returns Σ w·‖d‖, and replaces each d by that sum's derivative by it.
func toForces(parts []*mat.Dense, weights mat.Matrix) (sum float64) {
	_, cols := parts[0].Dims()
	for at := range values(parts[0]) {
		length, weight := 0.0, 1.0
		for _, part := range parts {
			length = math.Hypot(length, values(part)[at])
		}
		if weights != nil {
			weight = weights.At(at/cols, at%cols)
		}
		sum += weight * length
		for _, part := range parts {
			if length > 0 {
				values(part)[at] *= weight / length
			}
		}
	}
	return sum
}

// Value returns Σ w·‖Dx‖. The weights are in x's shape, or nil for 1 throughout.
func (o Order) Value(x, weights mat.Matrix) float64 { return toForces(o.Differences(x), weights) }

// Gradient returns the gradient of Value. A term at its kink adds nothing.
func (o Order) Gradient(x, weights mat.Matrix) *mat.Dense {
	return Volume{Order: o}.Gradient(x, weights)
}
