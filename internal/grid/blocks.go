package grid

import "image"

// Blocks covers a rectangle with blocks of one size, numbered by rows. The last
// row and column may overhang it.
type Blocks struct {
	Corner, Size, Count   image.Point
	width, height, perRow Divisor // of Size and Count
}

// Cover returns the blocks of the given size that cover r.
func Cover(r image.Rectangle, size image.Point) Blocks {
	count := image.Pt(Ceil(r.Dx(), size.X), Ceil(r.Dy(), size.Y))
	return Blocks{r.Min, size, count, NewDivisor(size.X), NewDivisor(size.Y), NewDivisor(max(1, count.X))}
}

// Len returns the number of blocks.
func (b *Blocks) Len() int { return b.Count.X * b.Count.Y }

// Rect returns a block by its number.
func (b *Blocks) Rect(block int) image.Rectangle {
	row := b.perRow.Into(block)
	return b.At(row, block-row*b.Count.X)
}

// At returns a block by its row and column.
func (b *Blocks) At(row, col int) image.Rectangle {
	corner := b.Corner.Add(image.Pt(col*b.Size.X, row*b.Size.Y))
	return image.Rectangle{Min: corner, Max: corner.Add(b.Size)}
}

// Meeting returns the rows and columns of the blocks that meet r, which they cover.
func (b *Blocks) Meeting(r image.Rectangle) image.Rectangle {
	r = r.Sub(b.Corner)
	return image.Rectangle{
		Min: image.Pt(b.width.Into(r.Min.X), b.height.Into(r.Min.Y)),
		Max: image.Pt(b.width.Into(r.Max.X-1)+1, b.height.Into(r.Max.Y-1)+1),
	}
}
