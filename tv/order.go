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

// A tap is the coefficient of the pixel some rows and columns away.
type tap struct {
	down, across int
	coefficient  float64
}

var stencils = map[Order][][]tap{
	Zeroth: {{{0, 0, 1}}},
	First:  {{{1, 0, 1}, {0, 0, -1}}, {{0, 1, 1}, {0, 0, -1}}},
	Second: {
		{{1, 0, 1}, {0, 0, -2}, {-1, 0, 1}},
		{{0, 1, 1}, {0, 0, -2}, {0, -1, 1}},
		{{1, 1, math.Sqrt2}, {1, 0, -math.Sqrt2}, {0, 1, -math.Sqrt2}, {0, 0, math.Sqrt2}},
	},
}

// link visits every entry of D: the part and the place of a difference, and a pixel that it reads.
func (o Order) link(rows, cols int, visit func(part, at, pixel int, coefficient float64)) {
	if stencils[o] == nil {
		panic("tv: unknown order")
	}
	for part, stencil := range stencils[o] {
		var top, bottom, left, right int
		for _, t := range stencil {
			top, bottom, left, right = max(top, -t.down), max(bottom, t.down), max(left, -t.across), max(right, t.across)
		}
		for _, t := range stencil {
			for i := top; i < rows-bottom; i++ {
				for at := i*cols + left; at < (i+1)*cols-right; at++ {
					visit(part, at, at+t.down*cols+t.across, t.coefficient)
				}
			}
		}
	}
}

func values(m *mat.Dense) []float64 { return m.RawMatrix().Data }

// Differences returns the parts of Dx, each in x's shape.
func (o Order) Differences(x mat.Matrix) (parts []*mat.Dense) {
	rows, cols := x.Dims()
	for range stencils[o] {
		parts = append(parts, mat.NewDense(rows, cols, nil))
	}
	pixels := values(mat.DenseCopyOf(x))
	o.link(rows, cols, func(part, at, pixel int, coefficient float64) { values(parts[part])[at] += coefficient * pixels[pixel] })
	return parts
}

// Adjoint applies the transpose of Differences.
func (o Order) Adjoint(parts []*mat.Dense) *mat.Dense {
	rows, cols := parts[0].Dims()
	x := mat.NewDense(rows, cols, nil)
	o.link(rows, cols, func(part, at, pixel int, coefficient float64) {
		values(x)[pixel] += coefficient * parts[part].At(at/cols, at%cols)
	})
	return x
}

// terms returns Dx, and visits the length and the weight of each pixel's term.
func (o Order) terms(x, weights mat.Matrix, visit func(parts []*mat.Dense, at int, length, weight float64)) []*mat.Dense {
	parts := o.Differences(x)
	_, cols := x.Dims()
	for at := range values(parts[0]) {
		length, weight := 0.0, 1.0
		for _, part := range parts {
			length = math.Hypot(length, values(part)[at])
		}
		if weights != nil {
			weight = weights.At(at/cols, at%cols)
		}
		visit(parts, at, length, weight)
	}
	return parts
}

// Value returns Σ w·‖Dx‖. The weights are in x's shape, or nil for 1 throughout.
func (o Order) Value(x, weights mat.Matrix) (sum float64) {
	o.terms(x, weights, func(_ []*mat.Dense, _ int, length, weight float64) { sum += weight * length })
	return sum
}

// Gradient returns the gradient of Value. A term at its kink adds nothing.
func (o Order) Gradient(x, weights mat.Matrix) *mat.Dense {
	return o.Adjoint(o.terms(x, weights, func(parts []*mat.Dense, at int, length, weight float64) {
		for _, part := range parts {
			if length > 0 {
				values(part)[at] *= weight / length
			}
		}
	}))
}
