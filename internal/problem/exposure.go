package problem

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/internal/estimate/weights"
	"example.com/carom/internal/pixel/forward"
)

func (p *Problem) exposure() setting { return setting{name: "exposure", values: p.Maps.Exposure} }

func (p *Problem) exposureAt(row, col int) float64 {
	return forward.ValueAt(1, p.Maps.Exposure, row, col)
}

// seen reports whether an observation exists.
func (p *Problem) seen(row, col int) bool {
	return !math.IsNaN(p.Observed.At(row, col)) && p.exposureAt(row, col) != 0
}

// meanExposure is that of the observations that exist.
func (p *Problem) meanExposure() float64 {
	if p.Maps.Exposure == nil {
		return 1
	}
	var sum, n float64
	rows, cols := p.Observed.Dims()
	for at := range rows * cols {
		if p.seen(at/cols, at%cols) {
			sum, n = sum+p.Maps.Exposure.At(at/cols, at%cols), n+1
		}
	}
	return sum / n
}

// perObservation returns a map in the shape of Observed, which is NaN where that is missing.
func (p *Problem) perObservation(value func(row, col int) float64) *mat.Dense {
	var values mat.Dense
	values.Apply(func(i, j int, _ float64) float64 {
		if !p.seen(i, j) {
			return math.NaN()
		}
		return value(i, j)
	}, p.Observed)
	return &values
}

// flatFielded returns the same posterior with no exposure, for Gaussian noise that is known.
func (p Problem) flatFielded() *Problem {
	if p.Maps.Exposure == nil {
		return &p
	}
	p.Observed, p.Maps.Sigma = p.signal(), p.perObservation(func(i, j int) float64 { return p.sigma().at(i, j) / p.exposureAt(i, j) })
	p.Sigma, p.Offset, p.Background, p.Maps.Background, p.Maps.Exposure = 0, 0, 0, nil, nil
	return &p
}

// evened returns the problem as a sensor with a smooth exposure would have seen it. Its noise is
// about the raw picture's, and it lacks the flat field's grain and steps, which would pass for noise.
func (p Problem) evened() *Problem {
	const window = 4 // pixels: wider than most PSFs, which then still fit
	if p.Maps.Exposure == nil {
		return &p
	}
	smooth := weights.LocalMean(p.perObservation(p.exposureAt), p.planes(), 1, window)
	observed := p.perObservation(func(i, j int) float64 {
		return p.Offset + (p.Observed.At(i, j)-p.Offset)*smooth.At(i, j)/p.exposureAt(i, j)
	})
	if p.background().given() {
		p.Background, p.Maps.Background = 0, p.perObservation(func(i, j int) float64 { return p.background().at(i, j) * smooth.At(i, j) })
	}
	p.Observed, p.Maps.Exposure = observed, nil
	return &p
}
