package vec

import (
	"image"
	"unsafe"
)

// A Plane is an array with a margin around it, so that rows and columns may be
// negative and kernels may overrun. Column 0 of every row starts a cache line.
type Plane struct {
	pix            []float32
	stride, origin int
}

// NewPlane returns a plane of zeros that holds size, margin on every side of
// it, and whatever a kernel's rounding adds below and to the right.
func NewPlane(size, margin Size) Plane {
	left := RoundUp(margin.Cols, Lanes)
	// An odd number of cache lines a row spreads a column over the cache's sets.
	stride := RoundUp(left+size.Cols+margin.Cols+Lanes, Lanes) | Lanes
	rows := size.Rows + 2*margin.Rows + GroupRows
	return Plane{Aligned(rows * stride), stride, margin.Rows*stride + left}
}

// At returns the patch that begins at the given row and column.
func (p *Plane) At(row, col int) Patch { return Patch{p.pix[p.origin+row*p.stride+col:], p.stride} }

// Corner returns the patch that begins at the top left of r.
func (p *Plane) Corner(r image.Rectangle) Patch { return p.At(r.Min.Y, r.Min.X) }

// Cell returns the address of one value.
func (p *Plane) Cell(row, col int) *float32 { return &p.pix[p.origin+row*p.stride+col] }

// Row returns the first cols values of a row.
func (p *Plane) Row(row, cols int) []float32 { return p.pix[p.origin+row*p.stride:][:cols] }

// Stride returns the distance between rows, in values.
func (p *Plane) Stride() int { return p.stride }

// Clear zeroes the plane and its margin.
func (p *Plane) Clear() { clear(p.pix) }

// ClearRows zeroes the rows from first up to end.
func (p *Plane) ClearRows(first, end int) {
	clear(p.pix[p.origin+first*p.stride : p.origin+end*p.stride])
}

// Aligned returns n zeros that start a cache line.
func Aligned(n int) []float32 {
	s := make([]float32, n+Lanes)
	skip := -int(uintptr(unsafe.Pointer(&s[0]))/4) & (Lanes - 1)
	return s[skip : skip+n : skip+n]
}

// A Ramp supplies the masks that cancel the columns which a kernel's rounding adds.
type Ramp []float32

// NewRamp returns a ramp for masks of up to cols columns.
func NewRamp(cols int) Ramp {
	r := make(Ramp, cols+Lanes)
	for i := range cols {
		r[i] = 1
	}
	return r
}

// Mask returns a patch whose rows are cols ones followed by zeros.
func (r Ramp) Mask(cols int) Patch { return Patch{Pix: r[len(r)-Lanes-cols:]} }
