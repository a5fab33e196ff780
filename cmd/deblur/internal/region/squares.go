package region

import (
	"slices"

	"example.com/carom/imageio"
)

// Coarse returns the shape of an image's means over squares of some side. The last may be cut short.
func Coarse(shape imageio.Shape, side int) imageio.Shape {
	return imageio.Shape{Rows: (shape.Rows-1)/side + 1, Cols: (shape.Cols-1)/side + 1, Channels: shape.Channels}
}

// AppendSquares appends those means.
func AppendSquares(dst []float64, shape imageio.Shape, side int, draw []float64) []float64 {
	cols := Coarse(shape, side).Cols
	for channel := range slices.Chunk(draw, shape.Rows*shape.Cols) {
		for band := range slices.Chunk(channel, side*shape.Cols) {
			dst = append(dst, make([]float64, cols)...)
			means := dst[len(dst)-cols:]
			for row := range slices.Chunk(band, shape.Cols) {
				for k := range means {
					sum := 0.0
					for _, x := range row[k*side : min(len(row), (k+1)*side)] {
						sum += x
					}
					means[k] += sum
				}
			}
			for k := range means {
				means[k] /= float64(len(band) / shape.Cols * min(side, shape.Cols-k*side))
			}
		}
	}
	return dst
}
