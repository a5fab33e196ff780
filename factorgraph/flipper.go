package factorgraph

import (
	"fmt"
	"slices"

	"example.com/carom/internal/engine"
)

// A flipper gives each variable one clock or a few, whose rates add up to its rate of flipping.
type flipper struct {
	tile
	clocks   []flipClock // by variable
	lastWide int32       // the wide factor that was last evaluated
}

type flipClock struct {
	variable int32
	source   source
	links    []link
	// limits and limit are a wide clock's running sums of bounds, and the rate of its proposals.
	limits []float64
	limit  float64
}

// A source is what makes a clock ring.
type source uint8

const (
	// summed is the rate of the sum of the variable's boundable factors.
	summed source = iota
	// timed is the rate of one factor, by its own event time.
	timed
	// wide is the sum of the wide factors' own rates. It never goes stale, and
	// each proposal evaluates just one of them.
	wide
	wall
)

var _ engine.Picker = (*flipper)(nil)

func (t *tiling) NewFlipper() engine.Flipper { return &flipper{tile: t.newTile()} }

func (f *flipper) Load(index int, state engine.State) int {
	f.load(index, state)
	f.clocks = f.clocks[:0]
	for _, i := range f.moving {
		f.ownClock[i] = int32(len(f.clocks))
		f.addNarrowClocks(i)
		if f.walled && f.variables[i].walled() {
			f.clocks = append(f.clocks, flipClock{variable: i, source: wall})
		}
		if links := f.wideLinksOf(i); len(links) > 0 {
			limits := f.wideLimits[i]
			f.clocks = append(f.clocks, flipClock{
				variable: i, source: wide, links: links, limits: limits, limit: f.speed[i] * limits[len(limits)-1],
			})
		}
	}
	return f.useClocks(len(f.clocks))
}

func (f *flipper) addNarrowClocks(variable int32) {
	all, anyBoundable := f.narrowLinksOf(variable), false
	for rest := all; len(rest) > 0; {
		var same []link
		same, rest = splitFactor(rest)
		if n := &f.nodes[same[0].factor]; !n.boundable() || n.timed != nil && len(same) == len(all) {
			f.clocks = append(f.clocks, flipClock{variable: variable, source: timed, links: same})
		} else {
			anyBoundable = true
		}
	}
	if anyBoundable {
		f.clocks = append(f.clocks, flipClock{variable: variable, source: summed, links: all})
	}
}

// direction returns the part of a factor's velocities that comes from one variable, through the given links.
func (f *flipper) direction(n *node, links []link, variable int32) []float64 {
	w := f.w[:n.end-n.first]
	clear(w)
	for _, l := range links {
		w[l.input-n.first] += l.weight * f.particles[variable].vel
	}
	return w
}

func (f *flipper) Propose(clock int, now, exponential float64) engine.Proposal {
	c := &f.clocks[clock]
	switch c.source {
	case wall:
		return engine.Proposal{Time: now + f.untilWall(c.variable, now)}
	case wide:
		return engine.Proposal{Time: now + exponential/c.limit, Bound: c.limit, Kind: engine.Thinned}
	case timed:
		n := &f.nodes[c.links[0].factor]
		x, v := f.inputsAt(n, now)
		return engine.Proposal{Time: now + n.timed.EventTime(x, v, f.direction(n, c.links, c.variable), exponential)}
	}
	sum := emptyCeiling
	for rest := c.links; len(rest) > 0; {
		var same []link
		same, rest = splitFactor(rest)
		if f.nodes[same[0].factor].boundable() {
			n := &f.nodes[same[0].factor]
			x, v := f.inputsAt(n, now)
			sum.add(f.bound(n, x, v, f.direction(n, same, c.variable), now))
		}
	}
	return sum.propose(now, exponential)
}

// derivative returns a factor's derivative by one variable, through the given links.
func (f *flipper) derivative(links []link, now float64) (sum float64) {
	n := &f.nodes[links[0].factor]
	x, _ := f.inputsAt(n, now)
	grad := f.grad[:len(x)]
	n.Gradient(grad, x)
	for _, l := range links {
		sum += l.weight * grad[l.input-n.first]
	}
	return sum
}

func (f *flipper) Pick(clock int, now, level float64) (bool, float64) {
	c := &f.clocks[clock]
	if c.source == wide {
		return f.pickWide(c, now, level)
	}
	rate := 0.0
	for rest := c.links; len(rest) > 0; {
		var same []link
		same, rest = splitFactor(rest)
		if f.nodes[same[0].factor].boundable() {
			rate += f.derivative(same, now) * f.particles[c.variable].vel
		}
	}
	return level < rate, rate
}

// pickWide evaluates the factor whose share of the limit covers level.
func (f *flipper) pickWide(c *flipClock, now, level float64) (bool, float64) {
	speed, limits := f.speed[c.variable], c.limits
	k, _ := slices.BinarySearch(limits[1:len(limits)-1], level/speed)
	f.lastWide = c.links[k].factor
	end := speed*limits[k] + f.derivative(c.links[k:k+1], now)*f.particles[c.variable].vel
	return level < end, c.limit + end - speed*limits[k+1]
}

func (f *flipper) Flip(clock int, now float64) []int32 {
	return f.flip(clock, f.clocks[clock].variable, f.clocks[clock].source == wall, now)
}

func (f *flipper) flip(clock int, variable int32, atWall bool, now float64) []int32 {
	f.beginEvent(clock)
	if atWall {
		f.meetWall(variable, now)
	} else {
		f.change(variable, -2*f.particles[variable].vel, 0, now)
	}
	f.markClocksOf(variable)
	for rest := f.narrowLinksOf(variable); len(rest) > 0; {
		var same []link
		same, rest = splitFactor(rest)
		for _, term := range f.termsOfFactor(&f.nodes[same[0].factor]) {
			if term.variable != variable && f.moves(term.variable) {
				f.markClocksOf(term.variable)
			}
		}
	}
	return f.stale
}

func (f *flipper) markClocksOf(variable int32) {
	for c := f.ownClock[variable]; int(c) < len(f.clocks); c++ {
		if clock := &f.clocks[c]; clock.variable != variable || clock.source == wide {
			return
		}
		f.markStale(c)
	}
}

func (f *flipper) Describe(clock int) string {
	c := f.clocks[clock]
	if c.source == wide {
		return f.describe(f.lastWide)
	}
	if c.source == wall {
		return fmt.Sprintf("the wall of variable %d", c.variable)
	}
	return f.describeLinks(c.links)
}
