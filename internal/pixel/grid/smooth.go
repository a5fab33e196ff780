package grid

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Smooth replaces each value by its average in a Gaussian window, as far as that lies on the grid.
// The window is round, so it spans fewer planes than rows if they lie further apart.
func (g *Grid) Smooth(x []float64, sd float64) {
	cols, area := g.Cols.Pixels, g.Cols.Pixels*g.Rows.Pixels
	window, between := gaussianWindow(sd), make([]float64, len(x))
	across := func(dst, src []float64) {
		clear(dst)
		for k, weight := range window {
			shift := k - len(window)/2
			if from, to := max(0, -shift), min(cols, cols-shift); from < to {
				floats.AddScaled(dst[from:to], weight, src[from+shift:to+shift])
			}
		}
	}
	totals := make([]float64, cols)
	across(totals, slices.Repeat([]float64{1}, cols))
	for at := 0; at < len(x); at += cols {
		across(between[at:][:cols], x[at:][:cols])
		floats.Div(between[at:][:cols], totals)
	}
	for at := 0; at < len(x); at += area {
		averageLayers(x[at:][:area], between[at:][:area], cols, window)
	}
	if g.Volume() {
		copy(between, x)
		averageLayers(x, between, area, gaussianWindow(sd/g.Aspect))
	}
}

func gaussianWindow(sd float64) []float64 {
	reach := int(math.Ceil(2.5 * sd))
	window := make([]float64, 2*reach+1)
	for k := range window {
		window[k] = math.Exp(-math.Pow(float64(k-reach)/sd, 2) / 2)
	}
	return window
}

// averageLayers sets each layer of n values, which is a row or a plane, to the average of those round it.
func averageLayers(dst, src []float64, n int, window []float64) {
	reach, layers := len(window)/2, len(src)/n
	for i := range layers {
		layer, first := dst[i*n:][:n], max(0, i-reach)
		weights := window[first-i+reach : min(len(window), layers-i+reach)]
		clear(layer)
		total := floats.Sum(weights)
		for k, weight := range weights {
			floats.AddScaled(layer, weight/total, src[(first+k)*n:][:n])
		}
	}
}
