package calibrate

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/internal/grid"
	"example.com/carom/internal/prior"
)

// A recipe is the adaptive prior's form for one kind of picture.
type recipe struct {
	mixture []ingredient // in the order of Maps
	window  float64      // the sd of the window over which lengths are averaged, in pixels
	rounds  int
}

// An ingredient is a norm, and its share of each pixel's one degree of freedom.
type ingredient struct {
	norm  func(prior.Weight) prior.Norm
	share float64
}

// The recipes gave the least error and interval score on photographs, micrographs and fields of stars
// and beads. The narrow window that a point needs makes textures too smooth, and their intervals too narrow.
var (
	continuous   = recipe{[]ingredient{{prior.TV, 0.82}, {prior.Hessian, 0.14}}, 1.4, 11}
	points       = recipe{[]ingredient{{prior.TV, 0.82}, {prior.Hessian, 0.04}}, 0.6, 16}
	pointsOnZero = recipe{[]ingredient{{prior.TV, 0.6}, {prior.Hessian, 0.03}, {prior.L1, 0.4}}, 0.6, 16}
)

// recipeFor lets the observations choose. An edge is as much dark as bright beside its surroundings, but a point is only bright.
func recipeFor(channels []Channel) recipe {
	const (
		leastLopsided = 0.45 // photographs reach 0.3, and beads and stars begin at 0.55
		leastAtZero   = 0.4
	)
	var signed, whole, atZero, seen float64
	for _, c := range channels {
		signal := mat.DenseCopyOf(c.Signal)
		fine, coarse := localMean(signal, 1), localMean(signal, 2.5)
		for at, y := range signal.RawMatrix().Data {
			if math.IsNaN(y) {
				continue
			}
			detail := fine[at] - coarse[at]
			signed, whole, seen = signed+detail*math.Abs(detail), whole+detail*detail, seen+1
			if math.Abs(y) < 2*c.Data.Sigma() {
				atZero++
			}
		}
	}
	switch {
	case signed <= leastLopsided*whole:
		return continuous
	case atZero < leastAtZero*seen:
		return points
	}
	return pointsOnZero
}

// localMean averages the values that are not NaN in a Gaussian window.
func localMean(y *mat.Dense, window float64) []float64 {
	rows, cols := y.Dims()
	sums, seen := make([]float64, rows*cols), make([]float64, rows*cols)
	for at, value := range y.RawMatrix().Data {
		if !math.IsNaN(value) {
			sums[at], seen[at] = value, 1
		}
	}
	g := grid.Flat(grid.Axis{Pixels: rows}, grid.Axis{Pixels: cols})
	g.Smooth(sums, window)
	g.Smooth(seen, window)
	fillGaps(sums, seen, rows, cols)
	return sums
}
