package conv

import (
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/vec"
)

// A Buffer holds a convolver's input.
type Buffer struct {
	in     vec.Patch // zero outside the current input
	window box.Box   // where the input lies
	size   box.Point
}

// NewBuffer returns a buffer for inputs of up to the given size, with a margin of zeros.
func NewBuffer(size, margin box.Point) *Buffer {
	return &Buffer{in: vec.NewPadded(size, margin), size: size}
}

// Input returns where to put the values in r. Columns that a kernel's rounding
// adds may be written too, with zeros.
func (b *Buffer) Input(r box.Box) vec.Patch {
	rows := b.window.Dy()
	for k := range b.window.Dz() {
		if r.Dx() < b.window.Dx() || k >= r.Dz() {
			b.in.Plane(k).ClearRows(0, rows)
		} else if r.Dy() < rows {
			b.in.Plane(k).ClearRows(r.Dy(), rows)
		}
	}
	b.window = r
	return b.in
}

// Clear zeroes the input.
func (b *Buffer) Clear() {
	for k := range b.window.Dz() {
		b.in.Plane(k).ClearRows(0, b.window.Dy())
	}
}

// Current returns the input.
func (b *Buffer) Current() vec.Patch { return b.in }
