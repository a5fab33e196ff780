package prior

import (
	"example.com/carom/internal/box"
	"example.com/carom/internal/energy"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/grid"
	"example.com/carom/internal/vec"
)

const (
	// headroom is how far a block's roughness may grow before its clock is stale.
	headroom = 1.05
	// rounding is the share of a block's bound that rounding could take.
	rounding = 2 * vec.RoughnessError
	// lookAhead balances how long a near bound lasts against how low it is.
	lookAhead = 0.05
)

// A rateBound is two bounds on a block's rate, which last as long as its velocity.
type rateBound struct {
	// far is a little above the roughness Σ w·|Dv|, and holds wherever the pixels are.
	far float64
	// near holds until a time, and is the rate then: a convex energy's rate only rises.
	near, until float64
}

func (b *rateBound) propose(t, mass float64) engine.Proposal {
	if t < b.until {
		within := b.near * (b.until - t)
		if mass < within {
			return engine.Proposal{Time: t + mass/b.near, Bound: b.near, Kind: engine.Thinned}
		}
		t, mass = b.until, mass-within
	}
	return engine.Proposal{Time: t + mass/b.far, Bound: b.far, Kind: engine.Thinned}
}

// clocks has one for each block of pixels, for the factors of all the norms there. Its events are
// found by thinning (Lewis and Shedler, "Simulation of nonhomogeneous Poisson processes by thinning", 1979).
type clocks struct {
	*sites
	tile   *energy.Tile
	blocks grid.Blocks
	bounds []rateBound
	scales []float64 // the norms' typical weights, in the tile's unit

	flows     []vec.Flow // of the last block whose rate was asked
	gradient  energy.Sum
	factors   vec.Factors
	roughness [][]float32 // by norm, for a column of blocks
	unheard   energy.Stale
}

// NewClocks implements energy.Term.
func (p *Prior) NewClocks(t *energy.Tile) energy.Clocks {
	// A larger block mixes better, and its proposals cost more.
	size := box.Pt(vec.Lanes, 12, 1)
	if t.Volume() {
		size = box.Pt(vec.Lanes, 8, 4)
	}
	c := &clocks{sites: p.newTileSites(t), tile: t, blocks: t.Cover(p.limits.Reach.Touching(t.Moving), size)}
	c.bounds, c.flows, c.gradient = make([]rateBound, c.blocks.Len()), p.newFlows(c.blocks.Size), energy.NewSum(c.Widest())
	c.unheard.Clocks = make([]int32, 0, len(c.bounds))
	for _, n := range p.norms {
		c.scales = append(c.scales, float64(float32(n.Typical*t.Unit)))
		c.roughness = append(c.roughness, make([]float32, c.blocks.Count.Y))
	}
	return c
}

func (p *Prior) newTileSites(t *energy.Tile) *sites {
	return p.newSites(box.Sized(t.Size), false)
}

func (c *clocks) Widest() box.Point { return c.limits.Reach.Reads(c.blocks.Box(0)).Size() }

func (c *clocks) Load() int {
	c.place(&c.tile.Grid, c.tile.Origin)
	c.blocks = grid.Cover(c.limits.Reach.Touching(c.tile.Moving), c.blocks.Size)
	c.bounds = c.bounds[:c.blocks.Len()]
	clear(c.bounds)
	c.unheard.Clocks = c.unheard.Clocks[:0]
	c.Kicked(&energy.Kick{Pixels: c.tile.Moving}, &c.unheard)
	return len(c.bounds)
}

func (c *clocks) Propose(clock int, t, exponential float64) engine.Proposal {
	return c.bounds[clock].propose(t, exponential)
}

// Rate looks ahead first. That settles nearly all proposals, and spares the next ones.
func (c *clocks) Rate(clock int, t, level float64) float64 {
	if b := &c.bounds[clock]; t >= b.until {
		b.near, b.until = max(0, c.roughRate(clock, t+lookAhead))+rounding*b.far, t+lookAhead
		if b.near <= level {
			return b.near
		}
	}
	return c.rate(clock, t)
}

func (c *clocks) roughRate(block int, t float64) (sum float64) {
	r := c.blocks.Box(block)
	pos, vel := c.tile.Pos.Corner(r), c.tile.Vel.Corner(r)
	for k, flow := range c.flows {
		sum += c.scales[k] * float64(c.norms[k].d.RoughRate(flow, pos, vel, c.describe(&c.factors, k, r), float32(t)))
	}
	return sum
}

// rate also leaves the block's directions in flows.
func (c *clocks) rate(block int, t float64) (sum float64) {
	r := c.blocks.Box(block)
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

// Kicked moves a far bound only when that is broken or wasteful, which spares most of the clocks.
func (c *clocks) Kicked(kick *energy.Kick, stale *energy.Stale) {
	met := c.blocks.Meeting(c.limits.Reach.Touching(kick.Pixels))
	for first := range box.At(met.Min(), box.Pt(met.Dx(), 1, met.Dz())).Points {
		top := c.blocks.At(first)
		for k, roughness := range c.roughness {
			c.norms[k].d.Roughness(roughness[:met.Dy()], c.tile.Vel.Corner(top), c.describe(&c.factors, k, top))
		}
		for row := range met.Dy() {
			block, least := c.blocks.Count.Index(first)+row*c.blocks.Count.X, 0.0
			for k, scale := range c.scales {
				least += (1 + rounding) * scale * float64(c.roughness[k][row])
			}
			b := &c.bounds[block]
			suits := least <= b.far && b.far <= headroom*headroom*least
			if !suits {
				b.far = headroom * least
			}
			if !suits || kick.Time < b.until {
				stale.Mark(block)
			}
			b.until = 0
		}
	}
}

func (c *clocks) Describe(clock int) string {
	return c.tile.Describe("block of the prior", c.blocks.Box(clock).Min())
}
