// Package conv convolves rectangles of float32 pixels, by whichever of three
// methods suits the kernel. In its rectangles X counts columns and Y rows.
package conv

import (
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A Stencil is the map out(p) = Σ Weights(q)·in(p − Anchor + q).
type Stencil struct {
	Weights      []float64 // by rows
	Size, Anchor image.Point
}

// Adjoint returns the stencil of the transposed map.
func (s Stencil) Adjoint() Stencil {
	weights := slices.Clone(s.Weights)
	slices.Reverse(weights)
	return Stencil{weights, s.Size, s.Trail()}
}

// Normal returns the stencil of the map followed by its adjoint.
func (s Stencil) Normal() Stencil {
	last := s.Size.Sub(image.Pt(1, 1))
	n := Stencil{Size: s.Size.Add(last), Anchor: last}
	n.Weights = make([]float64, n.Size.X*n.Size.Y)
	for i, w := range s.Adjoint().Weights {
		for a := 0; w != 0 && a < s.Size.Y; a++ {
			floats.AddScaled(n.Weights[(a+i/s.Size.X)*n.Size.X+i%s.Size.X:][:s.Size.X], w, s.Weights[a*s.Size.X:][:s.Size.X])
		}
	}
	return n
}

// Trail returns how far the stencil extends beyond its anchor.
func (s *Stencil) Trail() image.Point { return s.Size.Sub(s.Anchor).Sub(image.Pt(1, 1)) }

// Reads returns the inputs on which the outputs in r depend.
func (s *Stencil) Reads(r image.Rectangle) image.Rectangle {
	return image.Rectangle{Min: r.Min.Sub(s.Anchor), Max: r.Max.Add(s.Trail())}
}

// Reaches returns the outputs that depend on the inputs in r.
func (s *Stencil) Reaches(r image.Rectangle) image.Rectangle {
	return image.Rectangle{Min: r.Min.Sub(s.Trail()), Max: r.Max.Add(s.Anchor)}
}

// Separate returns a column and a row whose product is the weights to within
// the rounding of float32, or nils.
func (s *Stencil) Separate() (down, across []float64) {
	pivot := 0
	for i, w := range s.Weights {
		if math.Abs(w) > math.Abs(s.Weights[pivot]) {
			pivot = i
		}
	}
	across = s.Weights[pivot-pivot%s.Size.X:][:s.Size.X]
	misfit := 0.0
	for row := range slices.Chunk(s.Weights, s.Size.X) {
		factor := row[pivot%s.Size.X] / s.Weights[pivot]
		down = append(down, factor)
		for b, w := range row {
			misfit += math.Abs(w - factor*across[b])
		}
	}
	if misfit > 0x1p-23*floats.Norm(s.Weights, 1) {
		return nil, nil
	}
	return down, across
}

// Taps returns the number of weights that are not zero.
func (s *Stencil) Taps() int {
	return floats.Count(func(w float64) bool { return w != 0 }, s.Weights)
}
