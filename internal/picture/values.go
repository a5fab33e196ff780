package picture

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/imageio"
)

// IsGrey reports whether all the channels are equal.
func IsGrey(m *imageio.Image) bool {
	first := m.Channels[0].RawMatrix().Data
	return len(m.Channels) == 1 || floats.Same(first, m.Channels[1].RawMatrix().Data) && floats.Same(first, m.Channels[2].RawMatrix().Data)
}

// Filled returns an image of one value.
func Filled(shape imageio.Shape, x float64) *imageio.Image {
	return Image(shape, slices.Repeat([]float64{x}, int(Count(shape))))
}

// InEveryPlane repeats a flat image, to make a stack.
func InEveryPlane(m *imageio.Image, planes int) *imageio.Image {
	if m.Planes > 1 || planes <= 1 {
		return m
	}
	rows, cols := m.Dims()
	stack := &imageio.Image{Planes: planes, Metadata: m.Metadata}
	for _, channel := range m.Channels {
		stack.Channels = append(stack.Channels, mat.NewDense(planes*rows, cols, slices.Repeat(channel.RawMatrix().Data, planes)))
	}
	return stack
}

// Hide makes some pixels NaN in every channel, and counts them.
func Hide(m *imageio.Image, chosen func(i, j int) bool) (hidden int) {
	rows, cols := m.Dims()
	for at := range rows * cols {
		if i, j := at/cols, at%cols; chosen(i, j) {
			hidden++
			for _, channel := range m.Channels {
				channel.Set(i, j, math.NaN())
			}
		}
	}
	return hidden
}
