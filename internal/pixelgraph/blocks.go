package pixelgraph

import (
	"fmt"
	"image"

	"example.com/carom/internal/scene"
)

// blocks covers a rectangle with blocks of one size, numbered by rows. The last
// row and column may overhang it.
type blocks struct {
	corner, size, count   image.Point
	width, height, perRow divisor // of size and count
}

func cover(r image.Rectangle, size image.Point) blocks {
	count := image.Pt(scene.Ceil(r.Dx(), size.X), scene.Ceil(r.Dy(), size.Y))
	return blocks{r.Min, size, count, newDivisor(size.X), newDivisor(size.Y), newDivisor(max(1, count.X))}
}

func (b *blocks) len() int { return b.count.X * b.count.Y }

// rect returns a block by its number.
func (b *blocks) rect(block int) image.Rectangle {
	row := b.perRow.into(block)
	corner := b.corner.Add(image.Pt((block-row*b.count.X)*b.size.X, row*b.size.Y))
	return image.Rectangle{Min: corner, Max: corner.Add(b.size)}
}

// meeting returns the rows and columns of the blocks that meet r, which they cover.
func (b *blocks) meeting(r image.Rectangle) image.Rectangle {
	r = r.Sub(b.corner)
	return image.Rectangle{
		Min: image.Pt(b.width.into(r.Min.X), b.height.into(r.Min.Y)),
		Max: image.Pt(b.width.into(r.Max.X-1)+1, b.height.into(r.Max.Y-1)+1),
	}
}

func (t *tile) describe(what string, r image.Rectangle) string {
	corner := r.Min.Add(t.origin).Sub(t.graph.Frame.Min)
	return fmt.Sprintf("the %s at row %d, column %d", what, corner.Y, corner.X)
}
