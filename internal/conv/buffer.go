package conv

import (
	"image"

	"example.com/carom/internal/vec"
)

// A Buffer holds a convolver's input.
type Buffer struct {
	in     vec.Patch       // zero outside the current input
	window image.Rectangle // where the input lies
	size   image.Point
}

// NewBuffer returns a buffer for inputs of up to the given size, with a margin of zeros.
func NewBuffer(size, margin image.Point) *Buffer {
	return &Buffer{in: vec.NewPlane(vec.Size{Rows: size.Y, Cols: size.X}, vec.Size{Rows: margin.Y, Cols: margin.X}), size: size}
}

// Input returns where to put the values in r. Columns that a kernel's rounding
// adds may be written too, with zeros.
func (b *Buffer) Input(r image.Rectangle) vec.Patch {
	if r.Dx() < b.window.Dx() {
		b.in.ClearRows(0, b.window.Dy())
	} else if r.Dy() < b.window.Dy() {
		b.in.ClearRows(r.Dy(), b.window.Dy())
	}
	b.window = r
	return b.in
}

// Clear zeroes the input.
func (b *Buffer) Clear() { b.in.ClearRows(0, b.window.Dy()) }

// Current returns the input.
func (b *Buffer) Current() vec.Patch { return b.in }
