package factorgraph

import (
	"fmt"
	"math"
	"slices"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/random"
)

// A flipper gives each variable one clock or a few, whose rates add up to its rate of flipping.
type flipper struct {
	tile
	clocks   []flipClock // by variable
	lastWide int32       // the wide factor that was last evaluated
	// refreshed lists the moving variables, each as often as its share of the refreshment.
	refreshed []int32
	keys      int // used in this epoch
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
	// refreshment flips a variable at random, whatever the state. A tile has one such clock.
	refreshment
)

// Without refreshment, a path is periodic where the energy is flat, and nearly so where it nearly is.
// Any constant rate leaves the posterior invariant, but slows the mixing elsewhere. So it is
// low, except between two walls or on a circle, where the energy may be flat throughout.
const refreshRate, enclosedShare = 0.02, 10

var (
	_ engine.Picker  = (*flipper)(nil)
	_ engine.Auditor = (*flipper)(nil)
)

func (t *tiling) NewFlipper() engine.Flipper { return &flipper{tile: t.newTile()} }

func (f *flipper) Load(index int, state engine.State) int {
	f.load(index, state)
	f.clocks, f.refreshed, f.keys = f.clocks[:0], f.refreshed[:0], 0
	for _, i := range f.moving {
		f.addRefreshment(i)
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
	f.clocks = append(f.clocks, flipClock{variable: -1, source: refreshment})
	return f.useClocks(len(f.clocks))
}

func (f *flipper) addRefreshment(variable int32) {
	share := 1
	if v := &f.variables[variable]; !math.IsInf(v.high-v.low, 1) {
		share = enclosedShare
	}
	for range share {
		f.refreshed = append(f.refreshed, variable)
	}
}

func (f *flipper) addNarrowClocks(variable int32) {
	all, anyBoundable := f.narrowLinksOf(variable), false
	for same := range byFactor(all) {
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
	case refreshment:
		return engine.Proposal{Time: now + exponential/(refreshRate*float64(len(f.refreshed)))}
	case wide:
		return engine.Proposal{Time: now + exponential/c.limit, Bound: c.limit, Kind: engine.Thinned}
	case timed:
		n := &f.nodes[c.links[0].factor]
		x, v := f.inputsAt(n, now)
		return engine.Proposal{Time: now + n.timed.EventTime(x, v, f.direction(n, c.links, c.variable), exponential)}
	}
	sum := zeroBound
	for same := range byFactor(c.links) {
		if f.nodes[same[0].factor].boundable() {
			n := &f.nodes[same[0].factor]
			x, v := f.inputsAt(n, now)
			sum.add(f.bound(n, x, v, f.direction(n, same, c.variable), now))
		}
	}
	return f.thin(clock, sum, now, exponential)
}

func (f *flipper) Audit(clock int, now float64, expired bool) (rate, bound float64) {
	c := &f.clocks[clock]
	if c.source != wide {
		return f.standing[clock].audit(now, expired, func(t float64) float64 { return f.summedRate(c, t) })
	}
	k := f.nextKey().IntN(len(c.links))
	return math.Abs(f.wideRate(c, k, now)), f.speed[c.variable]*(c.limits[k+1]-c.limits[k]) + zeroBound.rate
}

// nextKey returns fresh random bits.
func (f *flipper) nextKey() random.Key {
	f.keys++
	return f.state.Key.Child(f.keys)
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
	rate := f.summedRate(c, now)
	return level < rate, rate
}

func (f *flipper) summedRate(c *flipClock, now float64) (rate float64) {
	for same := range byFactor(c.links) {
		if f.nodes[same[0].factor].boundable() {
			rate += f.derivative(same, now) * f.particles[c.variable].vel
		}
	}
	return rate
}

// wideRate returns the rate that comes through a wide clock's k-th link.
func (f *flipper) wideRate(c *flipClock, k int, now float64) float64 {
	f.lastWide = c.links[k].factor
	return f.derivative(c.links[k:k+1], now) * f.particles[c.variable].vel
}

// pickWide evaluates the factor whose share of the limit covers level.
func (f *flipper) pickWide(c *flipClock, now, level float64) (bool, float64) {
	speed, limits := f.speed[c.variable], c.limits
	k, _ := slices.BinarySearch(limits[1:len(limits)-1], level/speed)
	end := speed*limits[k] + f.wideRate(c, k, now)
	return level < end, c.limit + end - speed*limits[k+1]
}

func (f *flipper) Flip(clock int, now float64) []int32 {
	c := &f.clocks[clock]
	if c.source == refreshment {
		return f.flip(clock, f.refreshed[f.nextKey().IntN(len(f.refreshed))], false, now)
	}
	return f.flip(clock, c.variable, c.source == wall, now)
}

func (f *flipper) flip(clock int, variable int32, atWall bool, now float64) []int32 {
	f.beginEvent(clock)
	if atWall {
		f.meetWall(variable, now)
	} else {
		f.change(variable, -2*f.particles[variable].vel, 0, now)
	}
	f.markClocksOf(variable)
	for same := range byFactor(f.narrowLinksOf(variable)) {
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
