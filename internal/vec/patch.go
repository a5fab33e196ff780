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

// A Patch is the top left corner of a rectangle of values. With a Stride of
// zero, one row stands for all.
type Patch struct {
	Pix    []float32
	Stride int
}

// At returns the patch that begins at the given row and column of p.
func (p Patch) At(row, col int) Patch { return Patch{p.Pix[row*p.Stride+col:], p.Stride} }

// Row returns the first cols values of a row.
func (p Patch) Row(row, cols int) []float32 { return p.Pix[row*p.Stride:][:cols] }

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

// view panics unless the patch holds size.
func (p Patch) view(size Size) view {
	_ = p.Pix[(size.Rows-1)*p.Stride+size.Cols-1]
	return view{&p.Pix[0], p.Stride}
}

// first panics unless s holds n values.
func first(s []float32, n int) *float32 {
	_ = s[n-1]
	return &s[0]
}
