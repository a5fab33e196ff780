package weights

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/pixel/forward"
	"example.com/carom/internal/pixel/grid"
)

// A frame is the grid of a model's results, on which its maps lie.
type frame struct {
	grid.Grid
	model *forward.Model
}

func frameOf(m *forward.Model) frame { return frame{grid.Open(m.Frame.Size(), m.Aspect), m} }

func (f frame) filled(value float64) *mat.Dense {
	return mat.NewDense(f.model.FramedRows(), f.Cols.Pixels, slices.Repeat([]float64{value}, f.Pixels()))
}

// crop returns the values at the frame's pixels, which it names by their index on the model's grid.
func (f frame) crop(value func(at int) float64) []float64 {
	values := make([]float64, 0, f.Pixels())
	for row := range f.model.Frame.Rows {
		first := f.model.Index(row)
		for j := range f.Cols.Pixels {
			values = append(values, value(first+j))
		}
	}
	return values
}

// smooth takes a window's size in observations, whatever the upsampling.
func (f frame) smooth(x []float64, window float64) {
	f.Smooth(x, window*math.Sqrt(float64(f.model.Bin)))
}

// loosenRim lengthens the frame's outermost lengths, which the rim inherits. What lies
// beyond the frame is hardly seen, and a flat border is no promise that it is flat too.
func (f frame) loosenRim(lengths []float64, mean float64) {
	const overMean = 2.5
	least, inner := overMean*mean, f.Bounds().Grow(f.model.Frame.Min().Min(box.Cube(1)).Mul(-1))
	for at, length := range lengths {
		if !f.Size().Place(at).In(inner) {
			lengths[at] = max(length, least)
		}
	}
}

// averageObserved is smooth over the pixels that a model observes. Elsewhere a weight
// would only echo itself, and run away.
func (f frame) averageObserved(x []float64, m *forward.Model, window float64) {
	if m.SeenCount*m.Bin*m.Bin == f.Pixels() {
		f.smooth(x, window)
		return
	}
	seen := f.seen(m)
	floats.Mul(x, seen)
	f.smooth(x, window)
	f.smooth(seen, window)
	fillGaps(x, seen, f.Size())
}

// averageLengths is averageObserved, but takes a geometric mean deep in a gap. One bright source beside
// it would otherwise loosen all of it, and a wall would fill that with light.
func (f frame) averageLengths(x []float64, m *forward.Model, window float64) {
	const reach, enough = 3, 0.4 // which spare the saturated core of a star
	if m.SeenCount*m.Bin*m.Bin == f.Pixels() {
		f.smooth(x, window)
		return
	}
	logs, near := make([]float64, len(x)), f.seen(m)
	for at, length := range x {
		logs[at] = math.Log(length + math.SmallestNonzeroFloat32)
	}
	f.averageObserved(x, m, window)
	if f.smooth(near, reach); floats.Min(near) >= enough {
		return
	}
	f.averageObserved(logs, m, 2*reach)
	for at, share := range near {
		x[at] *= math.Pow(min(1, math.Exp(logs[at])/x[at]), max(0, 1-share/enough))
	}
}

func (f frame) seen(m *forward.Model) []float64 {
	seen := make([]float64, f.Pixels())
	for at := range seen {
		seen[at] = float64(m.Seen[m.Site(at/f.Cols.Pixels/m.Bin, at%f.Cols.Pixels/m.Bin)])
	}
	return seen
}

// fillGaps divides sums by their weights. Where those are small, it turns to the average over a
// cube twice as wide, and so on (Gortler and others, "The lumigraph", 1996).
func fillGaps(sums, weights []float64, size box.Point) {
	const enough = 0.25
	if len(sums) == 1 || floats.Min(weights) >= enough {
		floats.Div(sums, weights)
		return
	}
	coarse := grid.Open(box.Pt(grid.Ceil(size.X, 2), grid.Ceil(size.Y, 2), grid.Ceil(size.Z, 2)), 1)
	wide := func(at int) int {
		p := size.Place(at)
		return coarse.Index(box.Pt(p.X/2, p.Y/2, p.Z/2))
	}
	wideSums, wideWeights := make([]float64, coarse.Pixels()), make([]float64, coarse.Pixels())
	cell := float64(4 * min(2, size.Z))
	for at := range sums {
		wideSums[wide(at)] += sums[at] / cell
		wideWeights[wide(at)] += weights[at] / cell
	}
	coarse.Smooth(wideSums, 1)
	coarse.Smooth(wideWeights, 1)
	fillGaps(wideSums, wideWeights, coarse.Size())
	for at, weight := range weights {
		lack := max(0, enough-weight)
		sums[at] = (sums[at] + lack*wideSums[wide(at)]) / (weight + lack)
	}
}
