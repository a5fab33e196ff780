package weights

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/pixel/grid"
)

// features sum up a picture, for the choice of its recipe.
type features struct {
	// Detail is the root mean square of the finest that the PSF leaves, over the noise.
	Detail float64 `json:"detail"`
	// Skewness is from −1 to 1. An edge is as much dark as bright beside its surroundings, but a point is only bright.
	Skewness float64 `json:"skewness"`
	// AtZero is the share of the observations that are within two sigma of zero.
	AtZero float64 `json:"at_zero"`
}

// measureFeatures puts them in the survey.
func (a *Adaptation) measureFeatures() {
	var signed, whole, atZero, seen float64
	for _, c := range a.Channels {
		signal := mat.DenseCopyOf(c.Signal)
		mean := func(window float64) []float64 {
			return LocalMean(signal, c.Frame.Dz(), c.Aspect/float64(c.Bin), window).RawMatrix().Data
		}
		// A wide PSF leaves no detail of a pixel or two. Its width is that of the Gaussian with the same Σh².
		scale := 1.0
		if !c.Volume() {
			scale = max(1, 1/math.Sqrt(4*math.Pi*floats.Dot(c.Kernel.Weights, c.Kernel.Weights))/float64(c.Bin)/3)
		}
		fine, coarse := mean(scale), mean(2.5*scale)
		for at, y := range signal.RawMatrix().Data {
			if math.IsNaN(y) {
				continue
			}
			detail := (fine[at] - coarse[at]) / c.Sigma
			signed, whole, seen = signed+detail*math.Abs(detail), whole+detail*detail, seen+1
			if math.Abs(y) < 2*c.Sigma {
				atZero++
			}
		}
	}
	f := &a.Survey.Features
	a.shared(&f.Detail, math.Sqrt(whole/seen))
	a.shared(&f.Skewness, signed/whole)
	a.shared(&f.AtZero, atZero/seen)
}

// LocalMean averages the values that are not NaN in a Gaussian window. The planes lie one under another.
func LocalMean(y *mat.Dense, planes int, aspect, window float64) *mat.Dense {
	rows, cols := y.Dims()
	f := frame{Passes: grid.NewPasses(grid.Open(box.Pt(cols, rows/planes, planes), aspect), parallel.NewScheduler(1)), bin: 1}
	o, values := &observed{frame: f, near: map[float64][]float32{}}, f.New()
	vec.Narrow(values, y.RawMatrix().Data, 0, 1)
	if floats.HasNaN(y.RawMatrix().Data) {
		o.seen = f.New()
		for at, value := range y.RawMatrix().Data {
			if !math.IsNaN(value) {
				o.seen[at] = 1
			}
		}
	}
	o.average(values, window)
	mean := mat.NewDense(rows, cols, nil)
	vec.Widen(mean.RawMatrix().Data, values, 0, 1)
	return mean
}
