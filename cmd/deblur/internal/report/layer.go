package report

import (
	"bytes"
	"cmp"
	"compress/zlib"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"math"

	"example.com/carom/imageio"
	"example.com/carom/internal/picture"
)

// axes hold a number for the planes, the rows and the columns.
type axes [3]int

const plane, row, column = 0, 1, 2

func shapeOf(m *imageio.Image, planes int) axes {
	rows, cols := m.Dims()
	return axes{max(1, planes), rows / max(1, planes), cols}
}

func (a axes) count() int { return a[plane] * a[row] * a[column] }

// String names a block of this size.
func (a axes) String() string {
	if a[plane] > 1 {
		return fmt.Sprintf("%d×%d×%d voxels", a[plane], a[row], a[column])
	}
	return fmt.Sprintf("%d×%d pixels", a[row], a[column])
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

// A layer is an image's numbers as the page holds them: averaged over bins, and rounded to a power of ten.
type layer struct {
	image *imageio.Image
	shape axes    // of the image
	peak  float64 // the largest magnitude
	base  *layer  // what Codes are differences from, or nil

	// Cell is the pixels of the frame that one value of the image covers.
	Cell axes `json:"cell"`
	// Averaged is true if those have values of their own, which the image averages.
	Averaged bool `json:"averaged,omitzero"`
	// Bin is the values of the image that one of the layer averages, and Shape counts the bins.
	Bin   axes `json:"bin"`
	Shape axes `json:"shape"`
	// Channels is 1 for a colour image too, if the layer holds the mean of its colours.
	Channels int `json:"channels"`
	// Values are whole multiples of 10^Exponent.
	Exponent int `json:"exponent"`
	// Codes is a zlib stream of varints, by channel, plane, row and column. 0 is a missing value.
	// Any other is 1 more than the zigzag code of the change in the multiple since the last one.
	Codes []byte `json:"codes"`
}

func newLayer(m *imageio.Image, planes int, cell axes) *layer {
	l := &layer{image: m, shape: shapeOf(m, planes), Cell: cell, Channels: len(m.Channels), Exponent: math.MaxInt}
	if r := picture.Span(m, 0); r[0] <= r[1] {
		l.peak = min(max(-r[0], r[1]), math.MaxFloat64)
	}
	l.resolve(cmp.Or(l.peak/100, 1))
	return l
}

// resolve makes the layer fine enough to show a difference, as far as nine digits can.
func (l *layer) resolve(difference float64) {
	if difference > 0 {
		l.Exponent = min(l.Exponent, int(math.Floor(math.Log10(min(difference, 1e300)))))
		l.Exponent = max(l.Exponent, int(math.Ceil(math.Log10(max(l.peak, 1e-290))))-9)
	}
}

// anchor has other layers kept as their differences from this one, which are smooth and small.
func (l *layer) anchor(others ...*layer) {
	for _, other := range others {
		l.peak = max(l.peak, other.peak)
	}
	l.resolve(l.peak)
	for _, other := range others {
		other.base, other.Exponent = l, l.Exponent
	}
}

// bin makes one value cover at most a block of the frame, unless the image's own are larger.
func (l *layer) bin(block axes) {
	for axis := range block {
		l.Bin[axis] = max(1, min(block[axis]/l.Cell[axis], l.shape[axis]))
		l.Shape[axis] = ceilDiv(l.shape[axis], l.Bin[axis])
	}
}

// Binned reports whether the layer is coarser than its array.
func (l *layer) Binned() bool { return l.Averaged || l.Bin.count() > 1 }

// Block returns the array's values that one of the layer averages.
func (l *layer) Block() axes {
	if l.Averaged {
		return axes{l.Bin[plane], l.Bin[row] * l.Cell[row], l.Bin[column] * l.Cell[column]}
	}
	return l.Bin
}

// average returns the mean of the values that are not missing in the block of some size at a place, which counts in blocks.
func (l *layer) average(channel int, place, block axes) float64 {
	channels := l.image.Channels
	if l.Channels > 1 {
		channels = channels[channel:][:1]
	}
	var from, to axes
	for axis := range place {
		from[axis] = place[axis] * block[axis]
		to[axis] = min(from[axis]+block[axis], l.shape[axis])
	}
	var sum, n float64
	for _, m := range channels {
		for k := from[plane]; k < to[plane]; k++ {
			for i := from[row]; i < to[row]; i++ {
				for _, x := range m.RawRowView(k*l.shape[row] + i)[from[column]:to[column]] {
					if !math.IsNaN(x) {
						sum, n = sum+x, n+1
					}
				}
			}
		}
	}
	return sum / n
}

// encode sets Codes, and returns their size on the page.
func (l *layer) encode() int {
	var packed bytes.Buffer
	packer, _ := zlib.NewWriterLevel(&packed, zlib.BestSpeed) // the level is valid, and a buffer takes every write
	step, last := math.Pow10(l.Exponent), int64(0)
	var codes []byte
	for line := range l.Channels * l.Shape[plane] * l.Shape[row] {
		channel, place := line/l.Shape[row]/l.Shape[plane], axes{line / l.Shape[row] % l.Shape[plane], line % l.Shape[row]}
		for place[column] = range l.Shape[column] {
			multiple := math.Round(l.average(channel, place, l.Bin) / step)
			if l.base != nil {
				multiple -= math.Round(l.base.average(channel, place, l.Bin) / step)
			}
			if math.IsNaN(0 * multiple) {
				codes = append(codes, 0)
				continue
			}
			change := int64(multiple) - last
			codes, last = binary.AppendUvarint(codes, 1+uint64(change<<1^change>>63)), last+change
		}
		packer.Write(codes)
		codes = codes[:0]
	}
	packer.Close()
	l.Codes = packed.Bytes()
	return base64.StdEncoding.EncodedLen(len(l.Codes))
}
