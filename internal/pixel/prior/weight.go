package prior

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/internal/pixel/grid"
)

// A Weight is a norm's w, which is one number or a map. The zero value is no weight.
type Weight struct {
	// Typical is the root mean square.
	Typical float64
	// relative is w over Typical on the grid, or nil if that is 1. heaviest is the most of it.
	relative []float32
	heaviest float64
	// edges holds the components of each factor's edge vector on the grid, or is nil.
	edges [][]float32
}

// Even returns a weight that is the same everywhere.
func Even(w float64) Weight { return Weight{Typical: w, heaviest: 1} }

// Varying returns a weight that starts the same everywhere, and has room for a Quadratic's Reweigh.
func Varying(c *grid.Canvas, w float64) Weight {
	return Weight{Typical: w, heaviest: 1, relative: slices.Repeat([]float32{1}, c.Pixels())}
}

// Map returns the weight of a map of a canvas's frame. A free boundary's rim takes the nearest value.
func Map(c *grid.Canvas, weights mat.Matrix) Weight {
	w := Weight{Typical: mat.Norm(weights, 2) / math.Sqrt(float64(c.Framed()))}
	if w.Typical == 0 {
		return w
	}
	w.relative = make([]float32, c.Pixels())
	for p := range c.Bounds().Points {
		w.relative[c.Index(p)] = float32(weights.At(c.NearestFramed(p)) / w.Typical)
	}
	w.heaviest = float64(slices.Max(w.relative))
	return w
}

// at returns one pixel's weight over Typical.
func (w *Weight) at(pixel int) float32 {
	if w.relative == nil {
		return 1
	}
	return w.relative[pixel]
}
