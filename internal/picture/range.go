package picture

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/imageio"
)

// A Range is the values that black and white stand for.
type Range [2]float64

// Span returns the range of an image, less a share of its values at each end.
// All channels count together, so that they keep their ratios.
func Span(m *imageio.Image, trim float64) Range {
	if trim == 0 {
		return extremes(m)
	}
	s := SampleOf(m)
	if len(s) == 0 {
		return Range{math.Inf(1), math.Inf(-1)}
	}
	cut := int(trim * float64(len(s)))
	return Range{s.ranked(cut), s.ranked(len(s) - 1 - cut)}
}

// extremes passes over missing values, which fail both tests.
func extremes(m *imageio.Image) Range {
	low, high := math.Inf(1), math.Inf(-1)
	for _, channel := range m.Channels {
		for i := range channel.RawMatrix().Rows {
			for _, x := range channel.RawRowView(i) {
				if x < low {
					low = x
				}
				if x > high {
					high = x
				}
			}
		}
	}
	return Range{low, high}
}

// OwnScale returns the range of an integer image's depth, or else that of its values.
func OwnScale(m *imageio.Image) Range {
	if m.Depth > 0 {
		return Range{0, float64(int(1)<<m.Depth - 1)}
	}
	r := Span(m, 0)
	if len(m.Channels) > 1 {
		r[0] = min(r[0], 0) // an offset would change the colours
	}
	return r
}

// Share returns where x lies, from 0 at black to 1 at white.
func (r Range) Share(x float64) float64 {
	if r[1] <= r[0] {
		return x - r[0] + 0.5
	}
	return (x - r[0]) / (r[1] - r[0])
}

// Projection returns the greatest value along a stack's planes, of which it ignores so many at
// each end, or a quarter if that is less. A flat image is its own.
func Projection(m *imageio.Image, rim int) *imageio.Image {
	if m.Planes <= 1 {
		return m
	}
	shape, flat := ShapeOf(m), *m
	flat.Planes, flat.Channels, rim = 0, nil, min(rim, m.Planes/4)
	for _, channel := range m.Channels {
		brightest := mat.NewDense(shape.Rows, shape.Cols, slices.Repeat([]float64{math.NaN()}, shape.Rows*shape.Cols))
		for line := rim * shape.Rows; line < (m.Planes-rim)*shape.Rows; line++ {
			row := brightest.RawRowView(line % shape.Rows)
			for col, x := range channel.RawRowView(line) {
				if x > row[col] || math.IsNaN(row[col]) {
					row[col] = x
				}
			}
		}
		flat.Channels = append(flat.Channels, brightest)
	}
	return &flat
}

// Typical returns the median of a map, or if that is nil the number that it would replace.
func Typical(number float64, m *imageio.Image) float64 {
	if m == nil {
		return number
	}
	return Span(m, 0.5)[0]
}
