package factorgraph

import (
	"fmt"
	"math"

	"example.com/carom/internal/engine"
)

// A bouncer's clocks are blocks of factors, and then the walls of its variables.
type bouncer struct {
	tile
	// grouped lists the tile's factors by block, and blockStarts indexes it.
	grouped, blockStarts []int32
	walls                []int32 // variables

	// The gradient of the block that was last evaluated, by variable.
	partials  []partial
	evaluated bool
	broken    bool // the gradient of the last reflection was not finite
}

// A partial is a derivative by one variable.
type partial struct {
	variable int32
	gradient float64
}

var _ engine.Auditor = (*bouncer)(nil)

func (t *tiling) NewBouncer() engine.Bouncer { return &bouncer{tile: t.newTile()} }

func (b *bouncer) Load(index int, state engine.State) int {
	b.load(index, state)
	b.grouped, b.blockStarts, b.walls, b.broken = b.grouped[:0], b.blockStarts[:0], b.walls[:0], false
	// A factor that has only an event time cannot share a clock.
	b.group(b.block, func(n *node) bool { return b.block == 1 || n.boundable() })
	if b.block > 1 {
		b.group(1, func(n *node) bool { return !n.boundable() })
	}
	b.blockStarts = append(b.blockStarts, int32(len(b.grouped)))
	for _, i := range b.moving {
		if b.walled && b.variables[i].walled() {
			b.ownClock[i], b.walls = int32(b.blocks()+len(b.walls)), append(b.walls, i)
		}
	}
	return b.useClocks(b.blocks() + len(b.walls))
}

func (b *bouncer) group(size int, belongs func(*node) bool) {
	room := 0
	for _, f := range b.factors {
		if belongs(&b.nodes[f]) {
			if room == 0 {
				b.blockStarts, room = append(b.blockStarts, int32(len(b.grouped))), size
			}
			b.clockOf[f], b.grouped, room = int32(len(b.blockStarts)-1), append(b.grouped, f), room-1
		}
	}
}

func (b *bouncer) blocks() int { return len(b.blockStarts) - 1 }

func (b *bouncer) factorsOf(clock int) []int32 {
	return b.grouped[b.blockStarts[clock]:b.blockStarts[clock+1]]
}

func (b *bouncer) Propose(clock int, now, exponential float64) engine.Proposal {
	b.evaluated = false
	if b.broken {
		return engine.Proposal{Time: math.NaN()}
	}
	if clock >= b.blocks() {
		return engine.Proposal{Time: now + b.untilWall(b.walls[clock-b.blocks()], now)}
	}
	factors := b.factorsOf(clock)
	if n := &b.nodes[factors[0]]; len(factors) == 1 && n.timed != nil {
		x, v := b.inputsAt(n, now)
		return engine.Proposal{Time: now + n.timed.EventTime(x, v, v, exponential)}
	}
	sum := zeroBound
	for _, f := range factors {
		n := &b.nodes[f]
		x, v := b.inputsAt(n, now)
		sum.add(b.bound(n, x, v, v, now))
	}
	return b.thin(clock, sum, now, exponential)
}

func (b *bouncer) Audit(clock int, now float64, expired bool) (rate, bound float64) {
	return b.standing[clock].audit(now, expired, func(t float64) float64 { return b.Rate(clock, t, 0) })
}

// Rate leaves the block's gradient in partials.
func (b *bouncer) Rate(clock int, now, _ float64) (rate float64) {
	b.partials, b.evaluated = b.partials[:0], true
	for _, f := range b.factorsOf(clock) {
		n := &b.nodes[f]
		x, v := b.inputsAt(n, now)
		grad := b.grad[:len(x)]
		n.Gradient(grad, x)
		for k, g := range grad {
			rate += g * v[k]
			for _, term := range b.termsOf(n.first + int32(k)) {
				if b.moves(term.variable) {
					b.addPartial(term.variable, g*term.weight)
				}
			}
		}
	}
	return rate
}

func (b *bouncer) addPartial(variable int32, gradient float64) {
	if at := int(b.partialOf[variable]); at < len(b.partials) && b.partials[at].variable == variable {
		b.partials[at].gradient += gradient
		return
	}
	b.partialOf[variable], b.partials = int32(len(b.partials)), append(b.partials, partial{variable, gradient})
}

// Reflect mirrors the velocity as measured in units of the speeds, where its covariance is the identity.
func (b *bouncer) Reflect(clock int, now float64) []int32 {
	b.beginEvent(clock)
	if clock >= b.blocks() {
		variable := b.walls[clock-b.blocks()]
		b.meetWall(variable, now)
		b.markAround(variable)
		return b.stale
	}
	if !b.evaluated {
		b.Rate(clock, now, 0)
	}
	var along, squared float64
	for _, p := range b.partials {
		scaled := p.gradient * b.speed[p.variable]
		along, squared = along+p.gradient*b.particles[p.variable].vel, squared+scaled*scaled
	}
	b.broken = math.IsNaN(squared - squared)
	if b.broken || squared == 0 {
		return nil
	}
	gain := -2 * along / squared
	for _, p := range b.partials {
		speed := b.speed[p.variable]
		b.change(p.variable, gain*speed*speed*p.gradient, 0, now)
		b.markAround(p.variable)
	}
	return b.stale
}

func (b *bouncer) markAround(variable int32) {
	for _, l := range b.linksOf(variable) {
		b.markStale(b.clockOf[l.factor])
	}
	if b.walled && b.variables[variable].walled() {
		b.markStale(b.ownClock[variable])
	}
}

func (b *bouncer) Describe(clock int) string {
	if clock >= b.blocks() {
		return fmt.Sprintf("the wall of variable %d", b.walls[clock-b.blocks()])
	}
	return b.describeAll(b.factorsOf(clock))
}
