package likelihood

import (
	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/conv"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
)

// gaussianClocks has a clock for each block of observations. Its rate is linear in time, and is inverted exactly.
type gaussianClocks struct {
	observationBlocks
	// lines gives each block the rate at which it grows, times variance.
	lines    []line
	variance float64

	rates, slopes []float32
}

// A line is the function intercept + slope·t.
type line struct{ intercept, slope float64 }

// NewClocks implements energy.Evaluator.
func (e *gaussianEvaluator) NewClocks(t *energy.Tile) energy.Clocks {
	c := &gaussianClocks{observationBlocks: newObservationBlocks(e.newResiduals(t, conv.Valid), e.blockSize(t)), variance: 1 / float64(e.precision)}
	c.lines = make([]line, c.blocks.Len())
	c.rates, c.slopes = vec.Aligned(c.affected.Dx()+vec.Lanes), vec.Aligned(c.affected.Dx()+vec.Lanes)
	return c
}

func (g *Gaussian) blockSize(t *energy.Tile) box.Point {
	// A bounce changes the residuals in a margin around its block, which should
	// neither dwarf the block nor leave lanes idle.
	margin := g.Reach.Span().Mul(2).Add(t.Smear)
	rows := 32
	if t.Volume() {
		rows = 16
	}
	return box.Pt(vec.RoundUp(max(16, margin.X)+margin.X, vec.Lanes)-margin.X, vec.RoundUp(max(rows, margin.Y), vec.GroupRows), max(2, margin.Z/3))
}

func (c *gaussianClocks) Load() int {
	c.loadBlocks()
	c.lines = c.lines[:c.blocks.Len()]
	for block := range c.lines {
		r := c.block(block)
		var l line
		for row := range r.Rows {
			v := c.vel.Run(row, r.Dx())
			l.intercept += float64(vec.Dot(v, c.pos.Run(row, len(v))))
			l.slope += float64(vec.Dot(v, v))
		}
		c.lines[block] = l
	}
	return len(c.lines)
}

func (c *gaussianClocks) Propose(clock int, t, exponential float64) engine.Proposal {
	l := c.lines[clock]
	return engine.Proposal{Time: t + engine.Arrival(l.intercept+t*l.slope, l.slope, exponential*c.variance)}
}

func (c *gaussianClocks) Rate(clock int, t float64) float64 {
	return (c.lines[clock].intercept + t*c.lines[clock].slope) / c.variance
}

func (c *gaussianClocks) Gradient(clock int, t float64) (vec.Patch, box.Box) {
	r := c.block(clock)
	now := c.adjoint.Input(r)
	vec.Advance(now, c.pos.Corner(r), c.vel.Corner(r), c.ramp.Mask(r.Dx()), r.Size(), float32(t))
	return c.backProject(now, r)
}

// Kicked blurs the kick into the residuals' velocities, and corrects their blocks' lines.
func (c *gaussianClocks) Kicked(k *energy.Kick, stale *energy.Stale) {
	change, r, gain := c.blurKick(k)
	blocks, mask := &c.blocks, c.mask(r)
	met := blocks.Meeting(r)
	for first := range met.Rows {
		band := blocks.At(first).Intersect(r) // its first block's part of a row of blocks
		lines := c.lines[blocks.Count.Index(first):][:met.Dx()]
		for corner := band.Min(); corner.Z < band.Max().Z; corner.Z++ {
			within := corner.Sub(r.Min())
			vec.Absorb(c.pos.From(corner), c.vel.From(corner), change.From(within), mask.From(within),
				band.Dy(), r.Dx(), gain, float32(k.Time), c.rates, c.slopes)
			for j := range lines {
				rate, slope := blocks.Share(c.rates[:r.Dx()], band.Dx(), j), blocks.Share(c.slopes[:r.Dx()], band.Dx(), j)
				lines[j].intercept += rate - k.Time*slope
				lines[j].slope += slope
			}
		}
	}
	stale.MarkAll(blocks, r)
}
