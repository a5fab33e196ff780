package picture

import (
	"math"

	"example.com/carom/imageio"
	"example.com/carom/internal/numeric/box"
)

// Cut copies a part of an image whose planes have so many rows. It returns nil for nil.
func Cut(m *imageio.Image, rows int, part box.Box) *imageio.Image {
	if m == nil {
		return nil
	}
	cut, from := Filled(Shape(part.Size(), len(m.Channels)), 0), part.Min()
	cut.Depth = m.Depth
	for c, channel := range m.Channels {
		for line := range part.Dz() * part.Dy() {
			copy(cut.Channels[c].RawRowView(line), channel.RawRowView((from.Z+line/part.Dy())*rows + from.Y + line%part.Dy())[from.X:])
		}
	}
	return cut
}

// Shrunk returns the means of the values that are not missing, in each plane's squares of some side.
func Shrunk(m *imageio.Image, side int) *imageio.Image {
	if side == 1 {
		return m
	}
	size := Size(ShapeOf(m))
	small := Coarser(size, side)
	sums, counts := Filled(Shape(small, len(m.Channels)), 0), Filled(Shape(small, len(m.Channels)), 0)
	sums.Depth = m.Depth
	for c, channel := range m.Channels {
		for line := range size.Z * size.Y {
			to := line/size.Y*small.Y + line%size.Y/side
			AddToSquares(sums.Channels[c].RawRowView(to), counts.Channels[c].RawRowView(to), channel.RawRowView(line), side)
		}
		sums.Channels[c].DivElem(sums.Channels[c], counts.Channels[c])
	}
	return sums
}

// AddToSquares adds each stretch of a row to one sum, and counts its values, but for those that are missing.
func AddToSquares(sums, counts, row []float64, side int) {
	for k := range sums {
		for _, x := range row[k*side : min(len(row), (k+1)*side)] {
			if !math.IsNaN(x) {
				sums[k] += x
				counts[k]++
			}
		}
	}
}
