package grid

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Smooth replaces each value by its average in a Gaussian window, as far as that lies on the grid.
func (g Grid) Smooth(x []float64, sd float64) {
	reach, cols := int(math.Ceil(2.5*sd)), g.Cols.Pixels
	window := make([]float64, 2*reach+1)
	for k := range window {
		window[k] = math.Exp(-math.Pow(float64(k-reach)/sd, 2) / 2)
	}
	across := func(dst, src []float64) {
		clear(dst)
		for k, weight := range window {
			if from, to := max(0, reach-k), min(cols, cols+reach-k); from < to {
				floats.AddScaled(dst[from:to], weight, src[from+k-reach:to+k-reach])
			}
		}
	}
	totals, between := make([]float64, cols), make([]float64, len(x))
	across(totals, slices.Repeat([]float64{1}, cols))
	for i := range g.Rows.Pixels {
		row := between[i*cols:][:cols]
		across(row, x[i*cols:][:cols])
		floats.Div(row, totals)
	}
	for i := range g.Rows.Pixels {
		row, first := x[i*cols:][:cols], max(0, i-reach)
		weights := window[first-i+reach : min(len(window), g.Rows.Pixels-i+reach)]
		clear(row)
		total := floats.Sum(weights)
		for k, weight := range weights {
			floats.AddScaled(row, weight/total, between[(first+k)*cols:][:cols])
		}
	}
}
