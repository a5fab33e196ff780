package pdmp

import (
	"context"
	"fmt"
	"math"
	"slices"

	"example.com/carom/eventqueue"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/random"
)

// proposalsPerCheck is how often the loop looks at its context, unless a user's code makes them.
const proposalsPerCheck = 256

// Clocks keeps one tile's proposals in order of time.
type Clocks struct {
	Stream random.Stream
	Work   engine.Work

	ctx                      context.Context
	tile                     engine.Tile
	auditor                  engine.Auditor // or nil
	queue                    eventqueue.Queue
	proposals                []engine.Proposal
	times                    []float64
	end                      float64
	unchecked, mostUnchecked int // proposals since the last look at ctx
	err                      error
	// A hurried epoch ends where it has used up its spare proposals.
	hurried bool
	spare   int
}

func (c *Clocks) start(ctx context.Context, tile engine.Tile, clocks int, end float64) {
	c.ctx, c.tile, c.end, c.err = ctx, tile, end, nil
	c.spare = hurriedProposals
	c.auditor, _ = tile.(engine.Auditor)
	c.proposals, c.times = slices.Grow(c.proposals[:0], clocks+1), slices.Grow(c.times[:0], clocks+1)
	for clock := range clocks {
		if c.interrupted() {
			break
		}
		c.proposals = append(c.proposals, tile.Propose(clock, 0, c.Stream.Exponential()))
	}
	if len(c.proposals) == 0 {
		c.proposals = append(c.proposals, engine.Never)
	}
	for clock, p := range c.proposals {
		if !(p.Time >= 0) {
			c.refuse(clock, p)
		}
		c.times = append(c.times, p.Time)
	}
	c.queue.Reset(c.times)
}

// Next returns the next clock to ring, which the caller must schedule again. It
// returns nil when the epoch is over or has failed: see Err.
func (c *Clocks) Next() (clock int, p *engine.Proposal) {
	clock = c.queue.Earliest()
	p = &c.proposals[clock]
	if p.Time >= c.end || c.err != nil {
		return 0, nil
	}
	if c.auditor != nil && p.Kind == engine.Expiry {
		c.audit(clock, p.Time, true)
	}
	return clock, p
}

// interrupted reports whether the epoch has failed, and now and then looks at the context.
func (c *Clocks) interrupted() bool {
	if c.unchecked++; c.unchecked >= c.mostUnchecked && c.err == nil {
		c.unchecked, c.err = 0, c.ctx.Err()
	}
	return c.err != nil
}

func (c *Clocks) audit(clock int, t float64, expired bool) {
	if rate, bound := c.auditor.Audit(clock, t, expired); !(rate <= bound) {
		c.err = c.Violation(clock, rate, bound)
	}
}

// auditAll holds the rates at the epoch's end against the bounds that still stand.
func (c *Clocks) auditAll(clocks int) error {
	for clock := 0; c.auditor != nil && clock < clocks && !c.interrupted(); clock++ {
		c.audit(clock, c.end, false)
	}
	return c.err
}

// Schedule draws a clock's next event time, from time t.
func (c *Clocks) Schedule(clock int, t float64) {
	if c.interrupted() {
		return
	}
	if c.hurried {
		if c.spare--; c.spare < 0 && t > 0 {
			c.end = min(c.end, t)
		}
	}
	p := c.tile.Propose(clock, t, c.Stream.Exponential())
	if !(p.Time >= t) {
		c.refuse(clock, p)
	}
	c.proposals[clock] = p
	c.queue.Set(clock, p.Time)
}

// Event counts a change of velocity, and draws new times for the clocks that it made stale.
func (c *Clocks) Event(stale []int32, t float64) {
	c.Work.Events++
	for _, clock := range stale {
		c.Schedule(int(clock), t)
	}
}

// Err returns what ended the epoch early, if anything did.
func (c *Clocks) Err() error { return c.err }

func (c *Clocks) refuse(clock int, p engine.Proposal) {
	if c.err == nil {
		c.err = fmt.Errorf("%s gave the event time %v: check that its bound and gradient are finite",
			c.tile.Describe(clock), p.Time)
	}
}

// Violation returns the error for a rate that is not below its bound.
func (c *Clocks) Violation(clock int, rate, bound float64) error {
	if math.IsNaN(rate) {
		return fmt.Errorf("%s has a gradient that is NaN", c.tile.Describe(clock))
	}
	return fmt.Errorf("%s has the rate %.9g, above its bound %.9g: the bound is wrong, so the draws would be too",
		c.tile.Describe(clock), rate, bound)
}
