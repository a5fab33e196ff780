package calibrate

import (
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/internal/forward"
	"example.com/carom/internal/grid"
)

// A frame is the grid of a model's results, on which its maps lie.
type frame struct {
	grid.Grid
	model *forward.Model
}

func frameOf(m *forward.Model) frame {
	return frame{grid.Flat(grid.Axis{Pixels: m.Frame.Dy()}, grid.Axis{Pixels: m.Frame.Dx()}), m}
}

func (f frame) filled(value float64) *mat.Dense {
	return mat.NewDense(f.Rows.Pixels, f.Cols.Pixels, slices.Repeat([]float64{value}, f.Pixels()))
}

// crop returns the values at the frame's pixels, which it names by their index on the model's grid.
func (f frame) crop(value func(at int) float64) []float64 {
	values := make([]float64, 0, f.Pixels())
	for i := range f.Rows.Pixels {
		first := f.model.Index(f.model.Frame.Min.Add(image.Pt(0, i)))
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
func (f frame) loosenRim(lengths []float64) {
	const overMean = 2.5
	least, rows, cols := overMean*floats.Sum(lengths)/float64(len(lengths)), f.Rows.Pixels, f.Cols.Pixels
	rim := f.model.Frame.Min
	for at, length := range lengths {
		if i, j := at/cols, at%cols; rim.Y > 0 && (i == 0 || i == rows-1) || rim.X > 0 && (j == 0 || j == cols-1) {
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
	seen := make([]float64, len(x))
	for at := range seen {
		seen[at] = float64(m.Seen[m.Site(at/f.Cols.Pixels/m.Bin, at%f.Cols.Pixels/m.Bin)])
	}
	floats.Mul(x, seen)
	f.smooth(x, window)
	f.smooth(seen, window)
	fillGaps(x, seen, f.Rows.Pixels, f.Cols.Pixels)
}

// fillGaps divides sums by their weights. Where those are small, it turns to the average over a
// square twice as wide, and so on (Gortler and others, "The lumigraph", 1996).
func fillGaps(sums, weights []float64, rows, cols int) {
	const enough = 0.25
	if len(sums) == 1 || floats.Min(weights) >= enough {
		floats.Div(sums, weights)
		return
	}
	wideRows, wideCols := grid.Ceil(rows, 2), grid.Ceil(cols, 2)
	wide := func(at int) int { return at/cols/2*wideCols + at%cols/2 }
	wideSums, wideWeights := make([]float64, wideRows*wideCols), make([]float64, wideRows*wideCols)
	for at := range sums {
		wideSums[wide(at)] += sums[at] / 4
		wideWeights[wide(at)] += weights[at] / 4
	}
	coarse := grid.Flat(grid.Axis{Pixels: wideRows}, grid.Axis{Pixels: wideCols})
	coarse.Smooth(wideSums, 1)
	coarse.Smooth(wideWeights, 1)
	fillGaps(wideSums, wideWeights, wideRows, wideCols)
	for at, weight := range weights {
		lack := max(0, enough-weight)
		sums[at] = (sums[at] + lack*wideSums[wide(at)]) / (weight + lack)
	}
}
