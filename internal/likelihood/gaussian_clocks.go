package likelihood

import (
	"image"

	"example.com/carom/internal/conv"
	"example.com/carom/internal/energy"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/grid"
	"example.com/carom/internal/vec"
)

// gaussianClocks has a clock for each block of observations. Its rate is linear in time, and is inverted exactly.
type gaussianClocks struct {
	residuals
	blocks grid.Blocks
	// lines gives each block the rate at which it grows, times variance.
	lines    []line
	variance float64

	adjoint       *conv.Convolver
	rates, slopes []float32
}

// A line is the function intercept + slope·t.
type line struct{ intercept, slope float64 }

// NewClocks implements energy.Term.
func (g *Gaussian) NewClocks(t *energy.Tile) energy.Clocks {
	c := &gaussianClocks{residuals: g.newResiduals(t), variance: 1 / float64(g.precision(t.Unit))}
	c.blocks = grid.Cover(c.affected, grid.AtMost(g.blockSize(t), c.affected))
	c.lines = make([]line, c.blocks.Len())
	c.adjoint = conv.New(g.Blur.Adjoint(), c.blocks.Size, conv.Full)
	c.rates, c.slopes = vec.Aligned(c.affected.Dx()+vec.Lanes), vec.Aligned(c.affected.Dx()+vec.Lanes)
	return c
}

func (g *Gaussian) blockSize(t *energy.Tile) image.Point {
	if t.Block > 0 {
		return image.Pt(t.Block, t.Block)
	}
	// A bounce changes the residuals in a margin around its block, which should
	// neither dwarf the block nor leave lanes idle.
	margin := g.Reach().Span().InPlane().Mul(2).Add(t.Smear)
	return image.Pt(vec.RoundUp(max(16, margin.X)+margin.X, vec.Lanes)-margin.X, vec.RoundUp(max(16, margin.Y), vec.GroupRows))
}

func (c *gaussianClocks) Widest() image.Point { return c.Blur.Reads(c.blocks.At(0, 0)).Size() }

func (c *gaussianClocks) Load() int {
	c.load()
	c.blocks = grid.Cover(c.affected, c.blocks.Size)
	c.lines = c.lines[:c.blocks.Len()]
	for block := range c.lines {
		r := c.blocks.Rect(block).Intersect(c.affected)
		pos, vel, l := c.pos.Corner(r), c.vel.Corner(r), line{}
		for i := range r.Dy() {
			v := vel.Row(i, r.Dx())
			l.intercept += float64(vec.Dot(v, pos.Row(i, len(v))))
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

func (c *gaussianClocks) Rate(clock int, t, _ float64) float64 {
	return (c.lines[clock].intercept + t*c.lines[clock].slope) / c.variance
}

func (c *gaussianClocks) Gradient(clock int, t float64) (vec.Patch, image.Rectangle) {
	r := c.blocks.Rect(clock).Intersect(c.affected)
	now := c.adjoint.Input(r)
	vec.Advance(now, c.pos.Corner(r), c.vel.Corner(r), c.ramp.Mask(r.Dx()), vec.SizeOf(r), float32(t))
	c.weighAgain(now, r)
	pixels := c.Blur.Reads(r).Intersect(c.tile.Moving)
	return c.adjoint.Output(pixels), pixels
}

// Kicked blurs the kick into the residuals' velocities, and corrects their blocks' lines.
func (c *gaussianClocks) Kicked(k *energy.Kick, stale *energy.Stale) {
	change, r, gain := c.blurKick(k)
	blocks := &c.blocks
	met, band := blocks.Meeting(r), r
	for row := met.Min.Y; row < met.Max.Y; row++ {
		band.Max.Y = min(r.Max.Y, blocks.Corner.Y+(row+1)*blocks.Size.Y)
		vec.Absorb(c.pos.Corner(band), c.vel.Corner(band), change.At(band.Min.Y-r.Min.Y, 0), c.mask(band),
			vec.SizeOf(band), gain, float32(k.Time), c.rates, c.slopes)
		var rateBefore, slopeBefore float32
		for col := met.Min.X; col < met.Max.X; col++ {
			last := min(r.Max.X, blocks.Corner.X+(col+1)*blocks.Size.X) - r.Min.X - 1
			rate, slope := float64(c.rates[last]-rateBefore), float64(c.slopes[last]-slopeBefore)
			rateBefore, slopeBefore = c.rates[last], c.slopes[last]
			block := row*blocks.Count.X + col
			c.lines[block].intercept += rate - k.Time*slope
			c.lines[block].slope += slope
			stale.Mark(block)
		}
		band.Min.Y = band.Max.Y
	}
}

func (c *gaussianClocks) Describe(clock int) string {
	return c.tile.Describe("block of observations", c.blocks.Rect(clock).Min)
}
