package sensor

import (
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// A sample is sorted, and holds no NaN.
type sample []float64

// sampleOf takes a function at some thousands of the points of r, at most.
func sampleOf(r image.Rectangle, f func(image.Point) float64) (s sample) {
	for p := range lattice(r, stepFor(r, 5000)) {
		if value := f(p); !math.IsNaN(value) {
			s = append(s, value)
		}
	}
	slices.Sort(s)
	return s
}

// sampleBy takes a number from each item.
func sampleBy[T any](items []T, value func(T) float64) sample {
	s := make(sample, len(items))
	for k, item := range items {
		s[k] = value(item)
	}
	slices.Sort(s)
	return s
}

// quantile is zero for an empty sample.
func (s sample) quantile(p float64) float64 {
	if len(s) == 0 {
		return 0
	}
	return stat.Quantile(p, stat.Empirical, s, nil)
}
