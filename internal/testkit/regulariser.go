package testkit

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// An Order picks the differences of a [Regulariser]. Any but those below is a panic.
type Order int

const (
	// Zeroth is the pixel itself, which gives the l1 norm.
	Zeroth Order = 0
	// First is total variation: the forward difference along each axis.
	First Order = 1
	// Second is x₊ − 2x + x₋ along each axis, and √2 times the forward mixed difference of each pair of axes.
	Second Order = 2
)

// A Regulariser defines one of the prior's norms in plain float64, and the fast code is held against it. It is
// Σ w·‖Dx‖, with one term for each pixel. A difference that would leave the image is zero. Its matrices are in x's shape.
type Regulariser struct {
	Order Order
	// Weights holds w, or is nil for 1 throughout.
	Weights mat.Matrix
	// Planes is the number of a volume's planes, which lie one under another in x. The default is 1.
	Planes int
	// Aspect is the planes' spacing over the pixels', which divides each difference between planes. The default is 1.
	Aspect float64
	// EdgeDown and EdgeAcross, unless both are nil, give each pixel a vector s across its edge, shorter than 1.
	// Its differences d then count as d − u(u·d), which lets a picture change across its edges, and holds it along them.
	// For First, u is s. For Second, it is (down², across², √2·down·across)/‖s‖, which is the direction of a straight
	// edge's differences. It is zero for Zeroth, in a volume, and where a difference would leave the image.
	EdgeDown, EdgeAcross mat.Matrix
}

// Differences returns the parts of Dx: down, across and mixed within a plane, and then those between planes.
func (r Regulariser) Differences(x mat.Matrix) (parts []*mat.Dense) {
	rows, cols := x.Dims()
	for range r.stencils() {
		parts = append(parts, mat.NewDense(rows, cols, nil))
	}
	pixels := values(mat.DenseCopyOf(x))
	r.link(rows, cols, func(part, at, pixel int, coefficient float64) { values(parts[part])[at] += coefficient * pixels[pixel] })
	r.orient(parts)
	return parts
}

// Value returns Σ w·‖Dx‖.
func (r Regulariser) Value(x mat.Matrix) float64 { return r.differentiate(r.Differences(x)) }

// Gradient returns the gradient of Value. A term at its kink adds nothing.
func (r Regulariser) Gradient(x mat.Matrix) *mat.Dense {
	parts := r.Differences(x)
	r.differentiate(parts)
	return r.adjoint(parts)
}

// adjoint applies the transpose of Differences, and may change the parts.
func (r Regulariser) adjoint(parts []*mat.Dense) *mat.Dense {
	r.orient(parts)
	rows, cols := parts[0].Dims()
	x := mat.NewDense(rows, cols, nil)
	r.link(rows, cols, func(part, at, pixel int, coefficient float64) {
		values(x)[pixel] += coefficient * values(parts[part])[at]
	})
	return x
}

// differentiate returns Σ w·‖d‖, and replaces each d by that sum's derivative by it.
func (r Regulariser) differentiate(parts []*mat.Dense) (sum float64) {
	_, cols := parts[0].Dims()
	for at := range values(parts[0]) {
		length, weight := 0.0, 1.0
		for _, part := range parts {
			length = math.Hypot(length, values(part)[at])
		}
		if r.Weights != nil {
			weight = r.Weights.At(at/cols, at%cols)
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

// orient turns each pixel's differences d into d − u(u·d), which is its own transpose.
func (r Regulariser) orient(parts []*mat.Dense) {
	if r.EdgeDown == nil && r.EdgeAcross == nil || r.Order == Zeroth || r.Planes > 1 {
		return
	}
	rows, cols := parts[0].Dims()
	first := int(r.Order) - 1 // a second difference reads the pixel before
	for i := first; i < rows-1; i++ {
		for j := first; j < cols-1; j++ {
			u, amount := r.edge(i, j), 0.0
			for k := range u {
				amount += u[k] * parts[k].At(i, j)
			}
			for k := range u {
				parts[k].Set(i, j, parts[k].At(i, j)-amount*u[k])
			}
		}
	}
}

func (r Regulariser) edge(i, j int) (u []float64) {
	down, across := r.EdgeDown.At(i, j), r.EdgeAcross.At(i, j)
	if length := math.Hypot(down, across); r.Order == Second && length > 0 {
		return []float64{down * down / length, across * across / length, math.Sqrt2 * down * across / length}
	}
	return []float64{down, across}
}

func values(m *mat.Dense) []float64 { return m.RawMatrix().Data }
