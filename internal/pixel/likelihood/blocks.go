package likelihood

import (
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/grid"
)

// observationBlocks share a tile's observations out among the bouncy sampler's clocks, under either law of the noise.
type observationBlocks struct {
	residuals
	blocks  grid.Blocks
	adjoint tilePass
}

func newObservationBlocks(r residuals, preferred box.Point) observationBlocks {
	blocks := r.tile.Cover(r.affected, preferred)
	return observationBlocks{r, blocks, r.newAdjoint(blocks.Size)}
}

func (b *observationBlocks) loadBlocks() {
	b.load()
	b.blocks = grid.Cover(b.affected, b.blocks.Size)
}

func (b *observationBlocks) block(clock int) box.Box {
	return b.blocks.Box(clock).Intersect(b.affected)
}

// backProject returns a block's gradient, from the derivatives by its weighted residuals, which are the adjoint's input.
func (b *observationBlocks) backProject(derivatives vec.Patch, block box.Box) (vec.Patch, box.Box) {
	b.weighAgain(derivatives, block)
	pixels := b.Reach.Reads(block).Intersect(b.tile.Moving)
	return b.adjoint.Output(pixels), pixels
}

func (b *observationBlocks) Widest() box.Point { return b.Reach.Reads(b.blocks.Box(0)).Size() }

func (b *observationBlocks) Describe(clock int) string {
	return b.tile.Describe("block of observations", b.blocks.Box(clock).Min())
}
