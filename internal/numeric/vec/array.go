package vec

import (
	"unsafe"

	"example.com/carom/internal/numeric/box"
)

// NewPadded returns the corner of an array of zeros that holds size, margin on
// every side of it, and whatever a kernel's rounding adds below and to the right.
// Column 0 of every row starts a cache line.
func NewPadded(size, margin box.Point) Patch {
	left := RoundUp(margin.X, Lanes)
	// An odd number of cache lines a row spreads a column over the cache's sets.
	stride := RoundUp(left+size.X+margin.X+Lanes, Lanes) | Lanes
	gap := stride * ((size.Y + 2*margin.Y + GroupRows) | 1)
	return NewPatch(Aligned((size.Z+2*margin.Z)*gap), stride, gap).From(box.Pt(left, margin.Y, margin.Z))
}

// NewTight returns zeros with no more room than a kernel's rounding of the columns needs.
func NewTight(size box.Point) Patch {
	stride := RoundUp(size.X, Lanes)
	return NewPatch(Aligned(size.Z*size.Y*stride), stride, size.Y*stride)
}

// Like returns the same place in a new array of zeros, of the same shape.
func (p Patch) Like() Patch { return NewPatch(Aligned(len(p.pix)), p.stride, p.gap).At(0, p.at) }

// Aligned returns n zeros that start a cache line.
func Aligned(n int) []float32 {
	s := make([]float32, n+Lanes)
	skip := -int(uintptr(unsafe.Pointer(&s[0]))/4) & (Lanes - 1)
	return s[skip : skip+n : skip+n]
}

// A Ramp supplies the masks that cancel the columns which a kernel's rounding adds.
type Ramp struct{ edge Patch }

// NewRamp returns a ramp for masks of up to cols columns.
func NewRamp(cols int) Ramp {
	row := make([]float32, cols+Lanes)
	for i := range cols {
		row[i] = 1
	}
	return Ramp{NewPatch(row, 0, 0).At(0, cols)}
}

// Mask returns a patch whose rows are cols ones followed by zeros.
func (r Ramp) Mask(cols int) Patch { return r.edge.At(0, -cols) }

// Row returns one row of Mask.
func (r Ramp) Row(cols int) []float32 { return r.Mask(cols).Row(0, cols+Lanes) }

// Ones returns a patch of any number of rows of at least cols ones.
func Ones(cols int) Patch { return NewRamp(cols + Lanes).Mask(cols + Lanes) }

// Zeros returns a patch of any number of rows of at least cols zeros.
func Zeros(cols int) Patch { return NewPatch(Aligned(cols+Lanes), 0, 0) }
