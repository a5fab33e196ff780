// Package picture relates an imageio.Image to flat arrays, and its shapes and boxes to those of package box.
package picture

import (
	"fmt"
	"math"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/imageio"
	"example.com/carom/internal/numeric/box"
)

// ShapeOf returns an image's shape. A flat one has 0 planes, so that shapes can be compared.
func ShapeOf(m *imageio.Image) imageio.Shape {
	rows, cols := m.Dims()
	planes := max(1, m.Planes)
	return Shape(box.Pt(cols, rows/planes, planes), len(m.Channels))
}

// Shape is the reverse of Size.
func Shape(size box.Point, channels int) imageio.Shape {
	shape := imageio.Shape{Rows: size.Y, Cols: size.X, Channels: channels}
	if size.Z > 1 {
		shape.Planes = size.Z
	}
	return shape
}

// Size returns that of one channel.
func Size(s imageio.Shape) box.Point { return box.Pt(s.Cols, s.Rows, max(1, s.Planes)) }

// Count returns the number of values in all channels, which may be more than an int holds.
func Count(s imageio.Shape) float64 {
	return float64(max(1, s.Planes)) * float64(s.Rows) * float64(s.Cols) * float64(s.Channels)
}

// SizeText returns a size as ROWS×COLS, after any planes.
func SizeText(s imageio.Shape) string {
	if s.Planes > 1 {
		return fmt.Sprintf("%d×%d×%d", s.Planes, s.Rows, s.Cols)
	}
	return fmt.Sprintf("%d×%d", s.Rows, s.Cols)
}

// Box takes one whose rows and columns are all given.
func Box(b imageio.Box) box.Box {
	return box.At(box.Pt(b.Col, b.Row, b.Plane), box.Pt(b.Cols, b.Rows, max(1, b.Planes)))
}

// Part is the reverse of Box.
func Part(b box.Box) imageio.Box {
	return imageio.Box{Plane: b.Min().Z, Row: b.Min().Y, Col: b.Min().X, Planes: b.Dz(), Rows: b.Dy(), Cols: b.Dx()}
}

// Finer turns observations into upsampled pixels. Planes are never upsampled.
func Finer(p box.Point, bin int) box.Point { return box.Pt(bin*p.X, bin*p.Y, p.Z) }

// FinerBox is Finer for a box.
func FinerBox(b box.Box, bin int) box.Box {
	return box.Between(Finer(b.Min(), bin), Finer(b.Max(), bin))
}

// FinerShape is Finer for a shape.
func FinerShape(s imageio.Shape, bin int) imageio.Shape {
	return Shape(Finer(Size(s), bin), s.Channels)
}

// Coarser is the reverse of Finer, rounded up.
func Coarser(p box.Point, bin int) box.Point { return box.Pt((p.X+bin-1)/bin, (p.Y+bin-1)/bin, p.Z) }

// Image gives a shape to values that run by channel, plane, row and column.
func Image(shape imageio.Shape, values []float64) *imageio.Image {
	m, rows := &imageio.Image{Planes: shape.Planes}, max(1, shape.Planes)*shape.Rows
	for c := range shape.Channels {
		m.Channels = append(m.Channels, mat.NewDense(rows, shape.Cols, values[c*rows*shape.Cols:][:rows*shape.Cols]))
	}
	return m
}

// Values is the reverse of Image, and copies.
func Values(m *imageio.Image) (values []float64) {
	for _, channel := range m.Channels {
		for i := range channel.RawMatrix().Rows {
			values = append(values, channel.RawRowView(i)...)
		}
	}
	return values
}

// Channel returns one of an image that may be grey, or nil.
func Channel(m *imageio.Image, c int) mat.Matrix {
	if m == nil {
		return nil
	}
	return m.Channels[c%len(m.Channels)]
}

// Mapped returns a copy with other values.
func Mapped(m *imageio.Image, value func(channel, row, col int, x float64) float64) *imageio.Image {
	mapped := *m
	mapped.Channels = nil
	for c, channel := range m.Channels {
		values := new(mat.Dense)
		values.Apply(func(i, j int, x float64) float64 { return value(c, i, j, x) }, channel)
		mapped.Channels = append(mapped.Channels, values)
	}
	return &mapped
}

// Aspect returns the planes' spacing over that of pixels which are so many times finer than a voxel, or 1 if that is not known.
func Aspect(v imageio.Voxel, bin int) float64 {
	stated := v.Depth / math.Sqrt(v.Height*v.Width)
	if !(stated > 0) || math.IsInf(stated, 1) {
		return 1
	}
	return Rounded(stated*float64(bin), 6) // formats round a size differently
}

// Rounded keeps so many digits.
func Rounded(x float64, digits int) float64 {
	short, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64) // it reads what it has just written
	return short
}

// Squares returns how many squares or cubes of some side cover a size. The last may be cut short.
func Squares(size box.Point, side int) box.Point {
	size = size.Add(box.Cube(side - 1))
	return box.Pt(size.X/side, size.Y/side, size.Z/side)
}
