package factorgraph

import (
	"math"

	"example.com/carom/internal/engine"
)

// A particle is a moving variable. Its offsets count from where the epoch began.
type particle struct {
	vel, offset, since float64 // since is the time of offset
	sum, squares       float64 // the integrals of offset and its square, up to since
}

func (p *particle) at(t float64) float64 { return p.offset + (t-p.since)*p.vel }

func (p *particle) advance(t float64) {
	from, to, span := p.offset, p.at(t), t-p.since
	p.sum += span * (from + to) / 2
	p.squares += span * (from*from + from*to + to*to) * (1. / 3)
	p.offset, p.since = to, t
}

// A line is an input, which is pos + t·vel at time t. Keeping it up to date lets a
// factor of a long sum cost no more than a factor of one variable.
type line struct{ pos, vel float64 }

// A tile is the part of a worker's state that both samplers need.
type tile struct {
	*tiling
	members
	state engine.State
	convexSearch

	// x, v and w are a factor's arguments, and grad its result.
	x, v, w, grad []float64

	standing []standingBound // by clock
	stale    []int32
	// listed holds, for each clock, the last event that it was listed as stale for.
	listed []uint32
	event  uint32
}

func (t *tiling) newTile() tile {
	room := func() []float64 { return make([]float64, t.mostInputs) }
	return tile{tiling: t, x: room(), v: room(), w: room(), grad: room(), convexSearch: convexSearch{ahead: room()}}
}

func (t *tile) moves(variable int32) bool { return t.cut.tileOf[variable] != isHeld }

func (t *tile) load(index int, state engine.State) {
	t.members, t.state, t.span = t.cut.tiles[index], state, 1
	for _, i := range t.moving {
		t.particles[i] = particle{vel: state.V[i] * t.speed[i]}
	}
	for _, f := range t.factors {
		for n, input := &t.nodes[f], t.nodes[f].first; input < n.end; input++ {
			var l line
			for _, term := range t.termsOf(input) {
				l.pos += term.weight * state.X[term.variable]
				if t.moves(term.variable) {
					l.vel += term.weight * t.particles[term.variable].vel
				}
			}
			t.lines[input] = l
		}
	}
}

// useClocks makes room for a number of clocks, and returns it.
func (t *tile) useClocks(n int) int {
	if cap(t.listed) < n {
		t.listed, t.stale, t.standing = make([]uint32, n), make([]int32, 0, n), make([]standingBound, n)
	}
	t.listed, t.standing, t.event = t.listed[:n], t.standing[:n], 0
	clear(t.standing)
	clear(t.listed)
	return n
}

func (t *tile) Store(end float64) {
	for _, i := range t.moving {
		p, v, start := &t.particles[i], &t.variables[i], t.state.X[i]
		p.advance(end)
		mean := p.sum / end
		t.path.PathMean[i], t.path.PathVariance[i] = start+mean, p.squares/end-mean*mean
		t.state.X[i], t.state.V[i] = start+p.offset, p.vel/t.speed[i]
		if t.walled {
			t.state.X[i] = max(v.low, min(v.high, t.state.X[i])) // against rounding
		}
	}
}

// inputsAt returns a factor's inputs and their velocities, in the tile's scratch space.
func (t *tile) inputsAt(n *node, now float64) (x, v []float64) {
	lines := t.lines[n.first:n.end]
	x, v = t.x[:len(lines)], t.v[:len(lines)]
	for k, l := range lines {
		x[k], v[k] = l.pos+now*l.vel, l.vel
	}
	return x, v
}

// change adds to a variable's velocity, and moves it by jump.
func (t *tile) change(variable int32, kick, jump, now float64) {
	p := &t.particles[variable]
	p.advance(now)
	p.vel, p.offset = p.vel+kick, p.offset+jump
	shift := jump - now*kick
	for _, l := range t.linksOf(variable) {
		line := &t.lines[l.input]
		line.pos, line.vel = line.pos+l.weight*shift, line.vel+l.weight*kick
	}
}

// wallAhead returns the end of its range that a moving variable is heading for.
func (t *tile) wallAhead(variable int32) float64 {
	if t.particles[variable].vel < 0 {
		return t.variables[variable].low
	}
	return t.variables[variable].high
}

// untilWall returns how long a moving variable has before it turns at a wall.
func (t *tile) untilWall(variable int32, now float64) float64 {
	return t.untilWithin(variable, t.margin(variable), now)
}

// untilWithin returns how long a moving variable has before it is within a distance of a wall.
func (t *tile) untilWithin(variable int32, distance, now float64) float64 {
	p := &t.particles[variable]
	if p.vel == 0 {
		return math.Inf(1)
	}
	return max(0, (t.wallAhead(variable)-t.state.X[variable]-p.at(now)-math.Copysign(distance, p.vel))/p.vel)
}

// meetWall turns a variable round, or takes an angle to the other end of its range.
func (t *tile) meetWall(variable int32, now float64) {
	if vel := t.particles[variable].vel; t.variables[variable].circular {
		t.change(variable, 0, -math.Copysign(2*math.Pi, vel), now)
	} else {
		t.change(variable, -2*vel, 0, now)
	}
}

// beginEvent empties the list of stale clocks, and keeps the ringing one off it.
func (t *tile) beginEvent(ringing int) {
	t.event++
	t.stale, t.listed[ringing] = t.stale[:0], t.event
}

func (t *tile) markStale(clock int32) {
	if t.listed[clock] != t.event {
		t.listed[clock], t.stale = t.event, append(t.stale, clock)
	}
}
