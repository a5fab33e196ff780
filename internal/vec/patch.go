package vec

import "image"

// Lanes is the number of columns that kernels take at a time.
const Lanes = 16

// RoundUp returns the least multiple of step that is at least n.
func RoundUp(n, step int) int { return (n + step - 1) / step * step }

// Size is the extent of a kernel's work. Both sides are positive, and kernels
// round Cols up to a multiple of Lanes: callers keep the excess harmless.
type Size struct{ Rows, Cols int }

// SizeOf returns the size of r, whose X counts columns.
func SizeOf(r image.Rectangle) Size { return Size{r.Dy(), r.Dx()} }

func (s Size) padded() Size {
	if s.Rows < 1 || s.Cols < 1 {
		panic("vec: empty size")
	}
	return Size{s.Rows, (s.Cols + Lanes - 1) &^ (Lanes - 1)}
}

type plane struct {
	pix    []float32
	stride int
}

// A Patch is a place in a two-dimensional array, and the top left corner of
// whatever rectangle a kernel is given. It is two words, so that a kernel's
// operands travel in registers.
type Patch struct {
	*plane
	at int
}

// NewPatch returns the start of an array with the given distance between rows.
// With a stride of zero, one row stands for all.
func NewPatch(pix []float32, stride int) Patch { return Patch{&plane{pix, stride}, 0} }

// Adopt makes the patch, and all others in its array, lie in pix instead. It allocates nothing.
func (p Patch) Adopt(pix []float32) { p.pix = pix }

// At returns the patch some rows and columns on, or back if they are negative.
func (p Patch) At(row, col int) Patch { return Patch{p.plane, p.at + row*p.stride + col} }

// Corner returns the patch at the top left of r.
func (p Patch) Corner(r image.Rectangle) Patch { return p.At(r.Min.Y, r.Min.X) }

// Covering returns the patch in the coordinates of r, whose top left it is. Its Corner(r) is p.
func (p Patch) Covering(r image.Rectangle) Patch { return p.At(-r.Min.Y, -r.Min.X) }

// Cell returns the address of one value.
func (p Patch) Cell(row, col int) *float32 { return &p.pix[p.at+row*p.stride+col] }

// Row returns the first cols values of a row.
func (p Patch) Row(row, cols int) []float32 {
	start := p.at + row*p.stride
	return p.pix[start : start+cols]
}

// Rest returns all the values from the patch's corner on.
func (p Patch) Rest() []float32 { return p.pix[p.at:] }

// Stride returns the distance between rows, in values.
func (p Patch) Stride() int { return p.stride }

// Clear zeroes the whole array.
func (p Patch) Clear() { clear(p.pix) }

// ClearRows zeroes the rows from first up to end.
func (p Patch) ClearRows(first, end int) { clear(p.Row(first, (end-first)*p.stride)) }

// Copy copies exactly size from src to dst.
func Copy(dst, src Patch, size Size) {
	for i := range size.Rows {
		copy(dst.Row(i, size.Cols), src.Row(i, size.Cols))
	}
}

// view is a patch as the assembly takes it.
type view struct {
	base   *float32
	stride int
}

// view panics unless the array holds size from the patch on.
func (p Patch) view(size Size) view {
	_ = p.pix[p.at+(size.Rows-1)*p.stride+size.Cols-1]
	return view{&p.pix[p.at], p.stride}
}

// first panics unless s holds n values.
func first(s []float32, n int) *float32 {
	_ = s[n-1]
	return &s[0]
}
