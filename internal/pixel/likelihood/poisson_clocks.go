package likelihood

import (
	"math"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/conv"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
)

// poissonClocks has a clock for each block of observations, which is thinned under a line.
type poissonClocks struct {
	observationBlocks
	poisson *Poisson
	counts  vec.Patch
	photons vec.Photons
	change  vec.Patch
}

// NewClocks implements energy.Evaluator.
func (e *poissonEvaluator) NewClocks(t *energy.Tile) energy.Clocks {
	// Every hit on a wall has the blocks under the PSF bounded anew, so they are small.
	size := box.Pt(vec.RoundUp(e.Blur.Size.X, 2*vec.Lanes)/2, max(vec.Lanes, e.Blur.Size.Y/2), max(2, e.Blur.Size.Z/4))
	c := &poissonClocks{observationBlocks: newObservationBlocks(e.means.newResiduals(t, conv.Local), size), poisson: e.Poisson}
	c.counts, c.change, c.photons.Exposure = c.pos.Like(), c.pos.Like(), e.exposure
	return c
}

func (c *poissonClocks) Load() int {
	c.loadBlocks()
	c.Gather(c.counts.Corner(c.affected), c.poisson.counts, c.affected.Add(c.tile.Origin))
	return c.blocks.Len()
}

// selectBlock points photons at a clock's observations, and returns them.
func (c *poissonClocks) selectBlock(clock int) box.Box {
	r, p := c.block(clock), &c.photons
	p.Pos, p.Vel, p.Counts, p.Mask, p.Size = c.pos.Corner(r), c.vel.Corner(r), c.counts.Corner(r), c.ramp.Mask(r.Dx()), r.Size()
	return r
}

// Propose rests on this: with q = Vel/μ now, the rate after a time τ has grown by exactly τ·Σ n·q²/(1 + τq).
// No |q| is above the fourth root of Σ q⁴, so up to a horizon that sum has a bound.
func (c *poissonClocks) Propose(clock int, t, exponential float64) engine.Proposal {
	const (
		mostFall = 1.0 / 3 // of any μ, before the horizon
		rounding = 4e-6    // some thirty times that of float32
	)
	c.selectBlock(clock)
	r := c.photons.Rate(float32(t))
	curvature := float64(r.Curvature)
	rate := float64(r.Rate) + rounding*(float64(r.Gross)+curvature)
	horizon, slope := math.Inf(1), 0.0
	if curvature > 0 {
		// A near horizon gives a low line, and the event most likely comes before this one.
		fastest := math.Sqrt(math.Sqrt(float64(r.Quartic)))
		horizon = min(mostFall/fastest, (3*math.Sqrt(curvature)+max(0, -rate))/curvature)
		slope = 1.001 * curvature / (1 - horizon*fastest)
	}
	wait := engine.Arrival(rate, slope, exponential)
	if wait >= horizon {
		return engine.Proposal{Time: t + horizon, Kind: engine.Expiry}
	}
	return engine.Proposal{Time: t + wait, Bound: rate + slope*wait, Kind: engine.Thinned}
}

func (c *poissonClocks) Rate(clock int, t float64) float64 {
	c.selectBlock(clock)
	return float64(c.photons.Rate(float32(t)).Rate)
}

func (c *poissonClocks) Gradient(clock int, t float64) (vec.Patch, box.Box) {
	r := c.selectBlock(clock)
	force := c.adjoint.Input(r)
	c.photons.Force(force, float32(t))
	return c.backProject(force, r)
}

func (c *poissonClocks) Kicked(k *energy.Kick, stale *energy.Stale) {
	blurred, r, gain := c.blurKick(k)
	vec.Multiply(c.change, blurred, c.mask(r), r.Size())
	vec.Kick(c.pos.Corner(r), c.vel.Corner(r), c.change, r.Size(), gain, float32(k.Time))
	stale.MarkAll(&c.blocks, r)
}
