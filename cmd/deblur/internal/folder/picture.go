package folder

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
	const mostSamples = 1 << 16
	rows, cols := m.Dims()
	step := 1
	if trim > 0 {
		step = rows*cols/mostSamples | 1
	}
	r := Range{math.Inf(1), math.Inf(-1)}
	var samples []float64
	for _, channel := range m.Channels {
		for at := 0; at < rows*cols; at += step {
			if x := channel.At(at/cols, at%cols); !math.IsNaN(x) {
				r = (Range{min(r[0], x), max(r[1], x)})
				if trim > 0 {
					samples = append(samples, x)
				}
			}
		}
	}
	if len(samples) == 0 {
		return r
	}
	slices.Sort(samples)
	cut := int(trim * float64(len(samples)))
	return Range{samples[cut], samples[len(samples)-1-cut]}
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

// Stretch maps a range of values onto a depth.
func Stretch(m *imageio.Image, r Range, depth int) *imageio.Image {
	out := &imageio.Image{Depth: depth}
	for _, channel := range m.Channels {
		var stretched mat.Dense
		stretched.Apply(func(_, _ int, x float64) float64 { return r.Share(x) * float64(int(1)<<depth-1) }, channel)
		out.Channels = append(out.Channels, &stretched)
	}
	return out
}
