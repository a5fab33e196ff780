package region

import (
	"slices"

	"example.com/carom/imageio"
)

// Coarse returns the shape of an image's means over squares of some side, or a volume's over cubes. The last may be cut short.
func Coarse(shape imageio.Shape, side int) imageio.Shape {
	coarse := imageio.Shape{Rows: (shape.Rows-1)/side + 1, Cols: (shape.Cols-1)/side + 1, Channels: shape.Channels}
	if shape.Planes > 0 {
		coarse.Planes = (shape.Planes-1)/side + 1
	}
	return coarse
}

// AppendSquares appends those means, for the part of a draw that lies in a box.
func AppendSquares(dst []float64, shape imageio.Shape, b Box, side int, draw []float64) []float64 {
	planes, cols := max(1, b.Planes), (b.Cols-1)/side+1
	for channel := range slices.Chunk(draw, max(1, shape.Planes)*shape.Rows*shape.Cols) {
		for front := 0; front < planes; front += side {
			for top := 0; top < b.Rows; top += side {
				dst = append(dst, make([]float64, cols)...)
				means, depth, height := dst[len(dst)-cols:], min(side, planes-front), min(side, b.Rows-top)
				for line := range depth * height {
					start := ((b.Front+front+line/height)*shape.Rows+b.Top+top+line%height)*shape.Cols + b.Left
					addSums(means, channel[start:][:b.Cols], side)
				}
				for k := range means {
					means[k] /= float64(depth * height * min(side, b.Cols-k*side))
				}
			}
		}
	}
	return dst
}

// addSums adds those of a row's stretches.
func addSums(sums, row []float64, side int) {
	for k := range sums {
		sum := 0.0
		for _, x := range row[k*side : min(len(row), (k+1)*side)] {
			sum += x
		}
		sums[k] += sum
	}
}
