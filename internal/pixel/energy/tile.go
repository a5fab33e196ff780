package energy

import (
	"fmt"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/conv"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/grid"
)

// A Tile is the pixels that move together in an epoch, as the terms see them. Its
// coordinates begin at the corner of the energy's Halo round those pixels.
type Tile struct {
	*Field
	Origin box.Point // on the grid
	Moving box.Box
	// At time t the pixels and their halo are Pos + t·Vel. Held pixels have no velocity.
	Pos, Vel vec.Patch
	// Size is that of Pos and Vel, which has room for blocks that overhang.
	Size box.Point
	// X is the whole image at time 0, in the user's units. Only what the tile's factors read may be used.
	X []float64

	// Block is the side of a block of factors, or zero to leave it to each term.
	Block int
	// Smear is how much wider than its gradient a bounce's change of velocity is.
	Smear box.Point
}

// WidestHaloBlock is the longest side that a term which reads Pos or Vel may choose for its blocks.
const WidestHaloBlock = 2 * vec.Lanes

// OnGrid returns where the moving pixels are.
func (t *Tile) OnGrid() box.Box { return t.Moving.Add(t.Origin) }

// Describe names something at p in an error.
func (t *Tile) Describe(what string, p box.Point) string {
	return fmt.Sprintf("the %s at %s", what, t.Canvas.Describe(p.Add(t.Origin)))
}

// Cover returns the blocks that cover r: cubes of the side Block, or else of the size that a term prefers.
func (t *Tile) Cover(r box.Box, preferred box.Point) grid.Blocks {
	if t.Block > 0 {
		preferred = box.Cube(t.Block)
	}
	return grid.Cover(r, preferred.Min(r.Size()))
}

// Clocks are a term's clocks in the bouncy sampler, one for each block of its factors.
// Propose, Rate and Describe are as in engine.Bouncer, and Rate is exact.
type Clocks interface {
	// Load follows the tile's, and returns the number of clocks.
	Load() int
	Propose(clock int, t, exponential float64) engine.Proposal
	Rate(clock int, t float64) float64
	// Gradient returns a multiple of a block's gradient, from the corner of the moving pixels
	// that it touches. In the columns that a kernel's rounding adds, it is zero wherever pixels
	// move. If the proposal was Thinned, it follows Rate.
	Gradient(clock int, t float64) (vec.Patch, box.Box)
	// Widest returns the most pixels that a block touches.
	Widest() box.Point
	// Kicked follows every change of velocity, and marks the clocks that are now stale.
	Kicked(*Kick, *Stale)
	Describe(clock int) string
}

// A Kick has added Gain·Direction to the velocities of some pixels.
type Kick struct {
	Pixels box.Box
	Gain   float32
	Time   float64
	// Direction is placed on the grid, with zeros round it as far as any factor reaches. There is one
	// for each Source, which is the index of the term that bounced.
	Direction *conv.Buffer
	Source    int
}

// Stale collects the clocks that must draw new times, other than the one that is ringing.
type Stale struct {
	Clocks []int32
	// First is the tile's number for the first clock of the term at hand.
	First, Ringing int
}

// Mark adds one of the term's clocks.
func (s *Stale) Mark(clock int) {
	if clock += s.First; clock != s.Ringing {
		s.Clocks = append(s.Clocks, int32(clock))
	}
}

// MarkAll adds the clocks of the blocks that meet r.
func (s *Stale) MarkAll(blocks *grid.Blocks, r box.Box) {
	met := blocks.Meeting(r)
	for row := range met.Rows {
		for col := range met.Dx() {
			s.Mark(blocks.Count.Index(row) + col)
		}
	}
}

// A Force is a term's gradient for Zig-Zag, whose velocities are ±1. It has a part that is
// linear in time between flips, and a part that is never above the term's Steepest.
type Force interface {
	// Load follows the tile's, and adds the linear part.
	Load(Linear)
	// Flipped corrects that part, after change was added to a pixel's velocity.
	Flipped(l Linear, pixel box.Point, change, t float32)
	// Bounded returns the other part for one pixel.
	Bounded(pixel box.Point, t float32) float32
}

// Linear is the gradient Force + t·Jerk, in a tile's coordinates.
type Linear struct{ Force, Jerk vec.Patch }
