package grid

import "example.com/carom/internal/numeric/box"

// Blocks covers a box with blocks of one size, numbered by planes and rows. The last
// along each axis may overhang it.
type Blocks struct {
	Corner, Size, Count                    box.Point
	width, height, depth, perRow, perPlane Divisor // of Size and Count
}

// Cover returns the blocks of the given size that cover r.
func Cover(r box.Box, size box.Point) Blocks {
	count := box.Pt(Ceil(r.Dx(), size.X), Ceil(r.Dy(), size.Y), Ceil(r.Dz(), size.Z))
	return Blocks{
		r.Min(), size, count,
		NewDivisor(size.X), NewDivisor(size.Y), NewDivisor(size.Z), NewDivisor(max(1, count.X)), NewDivisor(max(1, count.X*count.Y)),
	}
}

// Len returns the number of blocks.
func (b *Blocks) Len() int { return b.Count.Count() }

// Box returns a block by its number.
func (b *Blocks) Box(block int) box.Box {
	plane, row := b.perPlane.Into(block), b.perRow.Into(block)
	return b.At(box.Pt(block-row*b.Count.X, row-plane*b.Count.Y, plane))
}

// At returns a block by its place among the others.
func (b *Blocks) At(p box.Point) box.Box {
	return box.At(box.Pt(b.Corner.X+p.X*b.Size.X, b.Corner.Y+p.Y*b.Size.Y, b.Corner.Z+p.Z*b.Size.Z), b.Size)
}

// Meeting returns the places of the blocks that meet r, which they cover.
func (b *Blocks) Meeting(r box.Box) box.Box {
	first, last := r.Min().Sub(b.Corner), r.Max().Span().Sub(b.Corner)
	return box.Between(
		box.Pt(b.width.Into(first.X), b.height.Into(first.Y), b.depth.Into(first.Z)),
		box.Pt(b.width.Into(last.X)+1, b.height.Into(last.Y)+1, b.depth.Into(last.Z)+1))
}

// Share returns the k-th block's part of some running sums along a row of blocks, of which the first has so many of the columns.
func (b *Blocks) Share(sums []float32, first, k int) float64 {
	end := first + k*b.Size.X
	share := sums[min(len(sums), end)-1]
	if k > 0 {
		share -= sums[end-b.Size.X-1]
	}
	return float64(share)
}
