package folder

import (
	"iter"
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
	r := Range{math.Inf(1), math.Inf(-1)}
	if trim == 0 {
		for x := range every(m, 1) {
			r = Range{min(r[0], x), max(r[1], x)}
		}
	} else if values := sortedSample(m); len(values) > 0 {
		cut := int(trim * float64(len(values)))
		r = Range{values[cut], values[len(values)-1-cut]}
	}
	return r
}

// every yields the values of evenly spaced pixels, unless they are missing.
func every(m *imageio.Image, step int) iter.Seq[float64] {
	rows, cols := m.Dims()
	return func(yield func(float64) bool) {
		for _, channel := range m.Channels {
			for at := 0; at < rows*cols; at += step {
				if x := channel.At(at/cols, at%cols); !math.IsNaN(x) && !yield(x) {
					return
				}
			}
		}
	}
}

func sortedSample(m *imageio.Image) []float64 {
	const mostSamples = 1 << 16
	rows, cols := m.Dims()
	return slices.Sorted(every(m, rows*cols/mostSamples|1))
}

func quantile(sorted []float64, share float64) float64 {
	return sorted[int(share*float64(len(sorted)))]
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
		brightest := mat.NewDense(shape.Rows, shape.Cols, slices.Repeat([]float64{math.Inf(-1)}, shape.Rows*shape.Cols))
		for line := rim * shape.Rows; line < (m.Planes-rim)*shape.Rows; line++ {
			row := brightest.RawRowView(line % shape.Rows)
			for col, x := range channel.RawRowView(line) {
				row[col] = max(row[col], x)
			}
		}
		flat.Channels = append(flat.Channels, brightest)
	}
	return &flat
}
