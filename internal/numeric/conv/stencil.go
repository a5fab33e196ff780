// Package conv convolves boxes of float32 pixels, by whichever of three methods suits the kernel.
package conv

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/internal/numeric/box"
)

// A Stencil is the map out(p) = Σ Weights(q)·in(p − Anchor + q).
type Stencil struct {
	Weights      []float64 // by planes and rows
	Size, Anchor box.Point
}

// Adjoint returns the stencil of the transposed map.
func (s Stencil) Adjoint() Stencil {
	weights := slices.Clone(s.Weights)
	slices.Reverse(weights)
	return Stencil{weights, s.Size, s.Trail()}
}

// Normal returns the stencil of the map followed by its adjoint.
func (s Stencil) Normal() Stencil {
	n := Stencil{Size: s.Size.Add(s.Size.Span()), Anchor: s.Size.Span()}
	n.Weights = make([]float64, n.Size.Count())
	for i, w := range s.Adjoint().Weights {
		if w == 0 {
			continue
		}
		for row := range box.Sized(s.Size).Rows {
			floats.AddScaled(n.Weights[n.Size.Index(row.Add(s.Size.Place(i))):][:s.Size.X], w, s.Weights[s.Size.Index(row):][:s.Size.X])
		}
	}
	return n
}

// Trail returns how far the stencil extends beyond its anchor.
func (s *Stencil) Trail() box.Point {
	return box.Point{X: s.Size.X - s.Anchor.X - 1, Y: s.Size.Y - s.Anchor.Y - 1, Z: s.Size.Z - s.Anchor.Z - 1}
}

// Reads returns the inputs on which the outputs in r depend.
func (s *Stencil) Reads(r box.Box) box.Box { return r.Extend(s.Anchor, s.Trail()) }

// Reaches returns the outputs that depend on the inputs in r.
func (s *Stencil) Reaches(r box.Box) box.Box { return r.Extend(s.Trail(), s.Anchor) }

// separate returns a line along each axis, whose product is the weights to within the rounding of float32, or nils.
func (s *Stencil) separate() (deep, down, across []float64) {
	if down, across = factorise(s.Weights, s.Size.X); down != nil {
		deep, down = factorise(down, s.Size.Y)
	}
	if deep == nil {
		return nil, nil, nil
	}
	return deep, down, across
}

// factorise returns a column and a row whose product is a matrix, or nils.
func factorise(matrix []float64, cols int) (column, row []float64) {
	pivot := 0
	for i, w := range matrix {
		if math.Abs(w) > math.Abs(matrix[pivot]) {
			pivot = i
		}
	}
	row = matrix[pivot-pivot%cols:][:cols]
	misfit := 0.0
	for other := range slices.Chunk(matrix, cols) {
		factor := other[pivot%cols] / matrix[pivot]
		column = append(column, factor)
		for b, w := range other {
			misfit += math.Abs(w - factor*row[b])
		}
	}
	if misfit > 0x1p-23*floats.Norm(matrix, 1) {
		return nil, nil
	}
	return column, row
}

// Taps returns the number of weights that are not zero.
func (s *Stencil) Taps() int {
	return floats.Count(func(w float64) bool { return w != 0 }, s.Weights)
}
