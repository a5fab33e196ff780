package pixelgraph

import (
	"fmt"
	"image"

	"example.com/carom/internal/scene"
)

// blocks covers a rectangle with blocks of one size, numbered by rows. The last
// row and column may overhang it.
type blocks struct {
	corner, size, count image.Point
}

func cover(r image.Rectangle, size image.Point) blocks {
	return blocks{r.Min, size, image.Pt(scene.Ceil(r.Dx(), size.X), scene.Ceil(r.Dy(), size.Y))}
}

func (b *blocks) len() int { return b.count.X * b.count.Y }

// quotient divides in 32 bits, which is several times faster on many processors.
func quotient(n, d int) int { return int(uint32(n) / uint32(d)) }

// rect returns a block by its number.
func (b *blocks) rect(block int) image.Rectangle {
	row := quotient(block, b.count.X)
	corner := b.corner.Add(image.Pt((block-row*b.count.X)*b.size.X, row*b.size.Y))
	return image.Rectangle{Min: corner, Max: corner.Add(b.size)}
}

// meeting returns the rows and columns of the blocks that meet r, which they cover.
func (b *blocks) meeting(r image.Rectangle) image.Rectangle {
	r = r.Sub(b.corner)
	return image.Rectangle{
		Min: image.Pt(quotient(r.Min.X, b.size.X), quotient(r.Min.Y, b.size.Y)),
		Max: image.Pt(quotient(r.Max.X-1, b.size.X)+1, quotient(r.Max.Y-1, b.size.Y)+1),
	}
}

func (t *tile) describe(what string, r image.Rectangle) string {
	corner := r.Min.Add(t.origin).Sub(t.graph.Frame.Min)
	return fmt.Sprintf("the %s at row %d, column %d", what, corner.Y, corner.X)
}
