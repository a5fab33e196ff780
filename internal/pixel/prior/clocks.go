package prior

import (
	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/grid"
)

const (
	// floor allows for the rounding of a rate that is nearly zero. With headroom, a bound outlives the smallest kicks.
	floor, headroom = 0.05, 0.3
)

// clocks has one for each block of pixels, for the factors of all the norms there. Its events are
// found by thinning (Lewis and Shedler, "Simulation of nonhomogeneous Poisson processes by thinning", 1979).
//
// A convex energy's rate only rises along a line. So a block's rate at a horizon, a little
// ahead, bounds it until then, and a kick need only correct the factors that it touches.
type clocks struct {
	*sites
	tile   *energy.Tile
	all    box.Box // the factors that touch the moving pixels
	blocks grid.Blocks
	scales []float64 // the norms' typical weights, in the tile's unit
	// lookAhead balances how long a bound lasts against how low it is.
	lookAhead, horizon float64
	// ahead holds each norm's rates at the horizon, factor by factor. sums adds them up by
	// block, and bounds are those that the blocks' proposals rest on.
	ahead        []vec.Patch
	sums, bounds []float64

	flows    []vec.Flow // of the last block whose rate was asked
	gradient energy.Sum
	factors  vec.Factors
	changes  []float32
}

// NewClocks implements energy.Evaluator.
func (p *Prior) NewClocks(t *energy.Tile) energy.Clocks {
	c := &clocks{sites: p.newTileSites(t), tile: t, all: p.limits.Reach.Touching(t.Moving)}
	var size box.Point
	size, c.lookAhead = p.blockSize(t)
	c.blocks = t.Cover(c.all, size)
	c.sums, c.bounds = make([]float64, c.blocks.Len()), make([]float64, c.blocks.Len())
	c.flows, c.gradient, c.changes = p.newFlows(c.blocks.Size), energy.NewSum(c.Widest()), vec.Aligned(c.all.Dx()+vec.Lanes)
	for _, n := range p.norms {
		c.scales, c.ahead = append(c.scales, float64(float32(n.Typical*t.Unit))), append(c.ahead, t.Vel.Like())
	}
	return c
}

// blockSize returns that of the blocks, and their look ahead. Each proposal costs a pass over its block, and each bounce a
// blur too. So the blocks are smaller where factors are dear, as several norms make them, and the blur is cheap.
func (p *Prior) blockSize(t *energy.Tile) (size box.Point, lookAhead float64) {
	const narrow, wide = 12, 20 // bands
	switch band := max(t.Band().X, t.Band().Y); {
	case t.Volume():
		return box.Pt(25, 16, 2), 0.1
	case len(p.norms) == 1 || band > wide:
		return box.Pt(25, 21, 1), 0.1 // with a small PSF, all that a bounce changes is two vectors wide
	case band > narrow:
		return box.Pt(25, 12, 1), 0.07
	}
	return box.Pt(12, 16, 1), 0.075 // and here one
}

func (p *Prior) newTileSites(t *energy.Tile) *sites { return p.newSites(box.Sized(t.Size), false) }

func (c *clocks) Widest() box.Point { return c.limits.Reach.Reads(c.blocks.Box(0)).Size() }

func (c *clocks) Load() int {
	c.place(&c.tile.Grid, c.tile.Origin)
	c.all, c.horizon = c.limits.Reach.Touching(c.tile.Moving), 0
	c.blocks = grid.Cover(c.all, c.blocks.Size)
	return c.blocks.Len()
}

// Propose moves the horizon on once it has come. All the clocks expire then.
func (c *clocks) Propose(clock int, t, exponential float64) engine.Proposal {
	if t >= c.horizon {
		c.horizon = t + c.lookAhead
		clear(c.sums)
		c.reassess(c.all, 0)
	}
	bound := max(floor, c.sums[clock]+headroom)
	c.bounds[clock] = bound
	if exponential >= bound*(c.horizon-t) {
		return engine.Proposal{Time: c.horizon, Kind: engine.Expiry}
	}
	return engine.Proposal{Time: t + exponential/bound, Bound: bound, Kind: engine.Thinned}
}

// reassess takes the rates of some factors anew, and adds them to their blocks' sums, less keep times those that they had.
func (c *clocks) reassess(factors box.Box, keep float32) (met box.Box) {
	met = c.blocks.Meeting(factors)
	for place := range met.Rows {
		first := c.blocks.At(place).Intersect(factors)
		band := box.At(first.Min(), box.Pt(factors.Dx(), first.Dy(), first.Dz()))
		sums, pos, vel := c.sums[c.blocks.Count.Index(place):][:met.Dx()], c.tile.Pos.Corner(band), c.tile.Vel.Corner(band)
		for k, scale := range c.scales {
			c.norms[k].d.Reassess(c.ahead[k].Corner(band), pos, vel, c.describe(&c.factors, k, band), float32(c.horizon), keep, c.changes)
			for block := range sums {
				sums[block] += scale * c.blocks.Share(c.changes[:band.Dx()], first.Dx(), block)
			}
		}
	}
	return met
}

// Rate also leaves the block's directions in flows.
func (c *clocks) Rate(clock int, t float64) (sum float64) {
	r := c.blocks.Box(clock)
	pos, vel := c.tile.Pos.Corner(r), c.tile.Vel.Corner(r)
	for k, flow := range c.flows {
		sum += c.scales[k] * float64(c.norms[k].d.Directions(flow, pos, vel, c.describe(&c.factors, k, r), float32(t), sharp))
	}
	return sum
}

func (c *clocks) Gradient(clock int, _ float64) (vec.Patch, box.Box) {
	r := c.blocks.Box(clock)
	pixels := c.limits.Reach.Reads(r).Intersect(c.tile.Moving)
	c.gradient.Begin(pixels)
	for k, flow := range c.flows {
		c.norms[k].addAdjoint(&c.gradient, c.share(k), flow, r.Min())
	}
	return c.gradient.Total().Corner(pixels), pixels
}

// Kicked leaves a clock alone as long as its bound holds.
func (c *clocks) Kicked(kick *energy.Kick, stale *energy.Stale) {
	met := c.reassess(c.limits.Reach.Touching(kick.Pixels), 1)
	for place := range met.Rows {
		for block, n := c.blocks.Count.Index(place), met.Dx(); n > 0; block, n = block+1, n-1 {
			if c.sums[block]+floor > c.bounds[block] {
				stale.Mark(block)
			}
		}
	}
}

func (c *clocks) Describe(clock int) string {
	return c.tile.Describe("block of the prior", c.blocks.Box(clock).Min())
}
