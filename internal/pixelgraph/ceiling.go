package pixelgraph

import (
	"image"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/scene"
	"example.com/carom/internal/vec"
)

const (
	// headroom is how far a TV block's roughness may grow before its clock is stale.
	headroom = 1.05
	// rounding is the share of a TV block's bound that rounding could take.
	rounding = 2 * vec.RoughnessError
	// lookAhead balances how long a near bound lasts against how low it is.
	lookAhead = 0.05
)

// A ceiling holds two bounds on a TV block's rate, which last as long as its velocity.
type ceiling struct {
	// far is a little above α·Σ|∇v|, and holds wherever the pixels are.
	far float64
	// near holds until a time, and is the rate then: a convex energy's rate only rises.
	near, until float64
}

func (c *ceiling) propose(t, mass float64) engine.Proposal {
	if t < c.until {
		within := c.near * (c.until - t)
		if mass < within {
			return engine.Proposal{Time: t + mass/c.near, Bound: c.near, Kind: engine.Thinned}
		}
		t, mass = c.until, mass-within
	}
	return engine.Proposal{Time: t + mass/c.far, Bound: c.far, Kind: engine.Thinned}
}

// Rate looks ahead first. That settles nearly all proposals, and spares the next ones.
func (b *bouncer) Rate(clock int, t, level float64) float64 {
	block := clock - len(b.lines)
	if c := &b.ceilings[block]; t >= c.until {
		c.near, c.until = max(0, b.variationRate(block, t+lookAhead))+rounding*c.far, t+lookAhead
		if c.near <= level {
			return c.near
		}
	}
	return b.variationRate(block, t)
}

// variationRate also leaves the block's directions in flow.
func (b *bouncer) variationRate(block int, t float64) float64 {
	r := b.variations.rect(block)
	b.links.Across, b.links.Down = b.across[r.Min.X:], b.down[r.Min.Y:]
	rate := vec.Directions(b.flow.Pair, b.pos.Corner(r), b.vel.Corner(r), &b.links, vec.SizeOf(r), float32(t), scene.Sharp)
	return b.weight * float64(rate)
}

// measure mends the ceilings of the TV blocks that touch some pixels, whose velocities
// are new. It moves a far bound only when that is broken or wasteful, which spares most of the clocks.
func (b *bouncer) measure(pixels image.Rectangle, clock int, t float64) {
	grid := &b.variations
	met := grid.meeting(scene.Terms(pixels))
	roughness, top := b.roughness[:met.Dy()], met.Min.Y*grid.size.Y
	for col := met.Min.X; col < met.Max.X; col++ {
		left := col * grid.size.X
		b.links.Across, b.links.Down = b.across[left:], b.down[top:]
		vec.Roughness(roughness, b.vel.At(top, left), &b.links, vec.Size{Rows: grid.size.Y, Cols: grid.size.X})
		for k, r := range roughness {
			block := (met.Min.Y+k)*grid.count.X + col
			c, least := &b.ceilings[block], (1+rounding)*b.weight*float64(r)
			suits := least <= c.far && c.far <= headroom*headroom*least
			if !suits {
				c.far = headroom * least
			}
			if !suits || t < c.until {
				b.markStale(len(b.lines)+block, clock)
			}
			c.until = 0
		}
	}
}
