package precondition

import (
	"context"
	"math"
	"slices"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/parallel"
)

const (
	// drawTerms is the length of the series that each draw gets, if a longer one is needed. The variances gain no more from more.
	drawTerms = 7
	// meanTermsFactor multiplies the terms that the fit needs. The slowest modes hold much of the mean's error, and its series is seldom applied.
	meanTermsFactor = 2
	// kneeWidths is where a taper levels off, in a pixel's rough standard deviations. From 2 to 4 serve about equally.
	kneeWidths = 3
	// kneeAtWall moves the knee out by so many times its distance, for a pixel whose x·∂U is all balanced by its wall. A pixel that
	// leans on the wall has about an exponential law, whose variance only a straight taper serves.
	kneeAtWall = 25
)

// A localControl is C·force, where C is a series in a Local's precision and the force is ∇U, tapered at any walls.
//
// The variances need it for each draw, and a short series serves them. The means need a long one. But they
// are linear in it, so the difference of the two is applied now and then to the sum of all the forces.
type localControl struct {
	*Local
	// asInFormat2 keeps a stored chain's control: one series, and a taper with no knee.
	asInFormat2 bool
	// each is for each draw, and rest, unless it is nil, for the sum.
	each, rest series
	prober     *prober
	// wide, unless it is nil, takes the place of the long series.
	wide *wideInverse

	// total is the sum of the forces of so many draws. force is the next one's, and joins it only once the chain has kept that draw.
	total, force []float32
	forcePatch   vec.Patch
	summed       int
	correction   []float32 // on the frame

	// At walls, the pixels' knees, and one over the tapers of their means.
	knees, perTaper []float32
	// x is the current draw, and tapers are its own, on the frame.
	x, tapers             []float32
	taperTask, reportTask parallel.Task
}

func (l *Local) newControl() controller { return &localControl{Local: l} }

func (c *localControl) begin() {
	c.each = c.inverse
	if len(c.inverse) > drawTerms && !c.asInFormat2 {
		long := meanTermsFactor * len(c.inverse)
		c.each, c.rest = interpolate(drawTerms, reciprocal(drawTerms)), interpolate(long, reciprocal(long))
		for k, coefficient := range c.each {
			c.rest[k] -= coefficient
		}
		if Wide(c.Energy) && c.barrier == nil {
			c.wide = newWideInverse(c.Local)
		}
		c.total, c.correction = make([]float32, c.Pixels()), make([]float32, c.Framed())
	}
	c.force = make([]float32, c.Pixels())
	c.forcePatch = c.Patch(c.force)
	if c.barrier != nil {
		c.placeKnees()
	}
	c.prober = newProber(c, c.key.Child(-5))
}

func (c *localControl) covariance() []float64 { return c.prober.diagonal }

func (c *localControl) sync(coder *codec.Codec, draws int) {
	if c.asInFormat2 = c.asInFormat2 || !coder.Since(3); coder.Since(3) {
		coder.Bool(&c.asInFormat2)
	}
	if coder.Reading() {
		c.begin()
		c.summed = draws
	}
	c.sumUpTo(draws)
	coder.Singles(c.total)
}

// sumUpTo follows the chain's number of draws, which may have risen by one or gone back to none.
func (c *localControl) sumUpTo(draws int) {
	if draws == 0 {
		clear(c.total)
	} else if draws > c.summed && c.rest != nil {
		vec.Blend(c.total, 1, c.total, 1, c.force, 0, c.force)
	}
	c.summed = draws
}

func (c *localControl) control(ctx context.Context, x []float32, draws int) (vec.Patch, error) {
	c.sumUpTo(draws)
	if err := c.Gradient(ctx, c.forcePatch, x, nil); err != nil {
		return vec.Patch{}, err
	}
	if c.x = x; c.barrier != nil {
		if err := c.EachPart(ctx, c.taperTask); err != nil {
			return vec.Patch{}, err
		}
	}
	copy(c.work, c.force)
	control, err := c.solveBy(ctx, c.each)
	if copy(c.work, control); err == nil && c.tapers != nil {
		err = c.EachPart(ctx, c.reportTask)
	}
	return c.workPatch, err
}

func (c *localControl) complete(ctx context.Context, draw *engine.Draw, draws int) error {
	c.sumUpTo(draws)
	draw.Taper, draw.Correction = c.tapers, nil
	if c.rest != nil && engine.CorrectionIsDue(draws+1) && c.hurried == nil {
		vec.Blend(c.work, float32(c.Unit), c.total, float32(c.Unit), c.force, 0, c.force)
		correction, err := c.solveRest(ctx)
		if err != nil {
			return err
		}
		for i, cols := 0, c.Frame.Dx(); i < c.FramedRows(); i++ {
			copy(c.correction[i*cols:], c.Run(correction, c.FramedRow(i), cols))
		}
		draw.Correction = c.correction
	}
	return c.prober.keepUp(ctx, draws+1)
}

// solveRest returns the long series of the work space, less the short one.
func (c *localControl) solveRest(ctx context.Context) ([]float32, error) {
	if c.wide == nil {
		return c.solveBy(ctx, c.rest)
	}
	long, err := c.wide.solve(ctx, c.work)
	if err != nil {
		return nil, err
	}
	short, err := c.solveBy(ctx, c.each)
	if err == nil {
		vec.Blend(short, 1, long, -1, short, 0, short)
	}
	return short, err
}

// taper returns a function f that rises from zero at the wall and is level from the knee on, and its slope.
func taper(x, knee float32) (f, slope float32) {
	if x >= knee {
		return knee / 2, 0
	}
	share := x / knee
	return x * (1 - share/2), 1 - share
}

func (c *localControl) placeKnees() {
	c.knees, c.perTaper = slices.Repeat([]float32{float32(math.Inf(1))}, c.Pixels()), make([]float32, c.Pixels())
	for at, mean := range c.barrier.mean {
		if !c.asInFormat2 {
			push := -float64(c.barrier.force[at] * mean)
			c.knees[at] = float32(kneeWidths * math.Sqrt(c.roughVariance(at)) * (1 + kneeAtWall*push*push*push))
		}
		f, _ := taper(mean, c.knees[at])
		c.perTaper[at] = 1 / f
	}
	if c.taperTask, c.reportTask = c.taperPart, c.reportTapers; !c.asInFormat2 {
		c.tapers = make([]float32, c.Framed())
	}
}

// taperPart turns ∂U into (f·∂U − f′)/f(mean). With a wall, E[∂U] is not zero, but E[f·∂U − f′] is, for any f that
// vanishes there. Beyond the knee that is ∂U itself, so a pixel far from zero gets none of the noise of a varying f.
func (c *localControl) taperPart(_, part int) error {
	pixels := c.Parts[part]
	for row := range pixels.Rows {
		for at, end := c.Index(row), c.Index(row)+pixels.Dx(); at < end; at++ {
			f, slope := taper(c.x[at], c.knees[at])
			c.force[at] = (f*c.force[at] - slope) * c.perTaper[at]
		}
	}
	return nil
}

// reportTapers gives the chain each f(x), less the share of the control that cancels most of its noise. That is in the work space.
func (c *localControl) reportTapers(_, part int) error {
	pixels, unit := c.Parts[part].Intersect(c.Frame), float32(c.Unit)
	if pixels.Empty() {
		return nil
	}
	for row := range pixels.Rows {
		first, tapers := c.Index(row), c.tapers[c.Frame.Size().Index(row.Sub(c.Frame.Min())):][:pixels.Dx()]
		for j := range tapers {
			at := first + j
			f, _ := taper(c.x[at], c.knees[at])
			_, usualSlope := taper(c.barrier.mean[at], c.knees[at])
			tapers[j] = unit * (f - usualSlope*c.work[at])
		}
	}
	return nil
}
