package vec

import "example.com/carom/internal/numeric/box"

// Lanes is the number of columns that kernels take at a time.
const Lanes = 16

// RoundUp returns the least multiple of step that is at least n.
func RoundUp(n, step int) int { return (n + step - 1) / step * step }

// An extent is the part of one plane that a kernel works on.
type extent struct{ Rows, Cols int }

// padded returns that of a size, which is not empty. Kernels round the columns up to
// a multiple of Lanes: callers keep the excess harmless.
func padded(size box.Point) extent {
	if size.X < 1 || size.Y < 1 || size.Z < 1 {
		panic("vec: empty size")
	}
	return extent{size.Y, (size.X + Lanes - 1) &^ (Lanes - 1)}
}

type array struct {
	pix []float32
	// stride is the distance between rows, and gap that between planes.
	stride, gap int
}

// A Patch is a place in an array of planes, and the first corner of
// whatever box a kernel is given. It is two words, so that a kernel's
// operands travel in registers.
type Patch struct {
	*array
	at int
}

// NewPatch returns the start of an array with the given distances between rows and
// between planes. With a distance of zero, one row or plane stands for all.
func NewPatch(pix []float32, stride, gap int) Patch { return Patch{&array{pix, stride, gap}, 0} }

// Adopt makes the patch, and all others in its array, lie in pix instead. It allocates nothing.
func (p Patch) Adopt(pix []float32) { p.pix = pix }

// At returns the patch some rows and columns on, or back if they are negative.
func (p Patch) At(row, col int) Patch { return Patch{p.array, p.at + row*p.stride + col} }

// Plane returns the patch some planes on.
func (p Patch) Plane(k int) Patch { return Patch{p.array, p.at + k*p.gap} }

// From returns the patch at an offset.
func (p Patch) From(q box.Point) Patch { return Patch{p.array, p.index(q)} }

func (p Patch) index(q box.Point) int { return p.at + q.Z*p.gap + q.Y*p.stride + q.X }

// Corner returns the patch at the first pixel of r.
func (p Patch) Corner(r box.Box) Patch { return Patch{p.array, p.index(r.Min())} }

// Covering returns the patch in the coordinates of r, whose first pixel it is. Its Corner(r) is p.
func (p Patch) Covering(r box.Box) Patch { return Patch{p.array, 2*p.at - p.index(r.Min())} }

// Cell returns the address of one value.
func (p Patch) Cell(q box.Point) *float32 { return &p.pix[p.index(q)] }

// First returns the value at the patch's corner.
func (p Patch) First() float32 { return p.pix[p.at] }

// Row returns the first cols values of a row in the patch's own plane.
func (p Patch) Row(row, cols int) []float32 {
	start := p.at + row*p.stride
	return p.pix[start : start+cols]
}

// Run returns n values along a row, from q on.
func (p Patch) Run(q box.Point, n int) []float32 {
	start := p.index(q)
	return p.pix[start : start+n]
}

// Rest returns all the values from the patch's corner on.
func (p Patch) Rest() []float32 { return p.pix[p.at:] }

// Stride returns the distance between rows, in values.
func (p Patch) Stride() int { return p.stride }

// Gap returns the distance between planes.
func (p Patch) Gap() int { return p.gap }

// Clear zeroes the whole array.
func (p Patch) Clear() { clear(p.pix) }

// ClearRows zeroes the rows from first up to end, in the patch's own plane.
func (p Patch) ClearRows(first, end int) { clear(p.Row(first, (end-first)*p.stride)) }

// Copy copies exactly size from src to dst.
func Copy(dst, src Patch, size box.Point) {
	for k := range size.Z {
		to, from := dst.Plane(k), src.Plane(k)
		for i := range size.Y {
			copy(to.Row(i, size.X), from.Row(i, size.X))
		}
	}
}

// view is a plane of a patch as the assembly takes it.
type view struct {
	base   *float32
	stride int
}

// A deepView also leads to the planes behind.
type deepView struct {
	base        *float32
	stride, gap int
}

// view panics unless the array holds size from the patch on.
func (p Patch) view(size extent) view {
	_ = p.pix[p.at+(size.Rows-1)*p.stride+size.Cols-1]
	return view{&p.pix[p.at], p.stride}
}

// deepView is view for a kernel that reads beyond size by a span.
func (p Patch) deepView(size extent, span box.Point) deepView {
	_ = p.pix[p.index(span)+(size.Rows-1)*p.stride+size.Cols-1]
	return deepView{&p.pix[p.at], p.stride, p.gap}
}

// first panics unless s holds n values.
func first(s []float32, n int) *float32 {
	_ = s[n-1]
	return &s[0]
}
