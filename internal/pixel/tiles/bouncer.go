package tiles

import (
	"math"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/conv"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/random"
)

// A bouncer's clocks are those of each term in turn.
type bouncer struct {
	tile
	covariance covariance
	terms      []bouncingTerm
	kick       energy.Kick
	stale      energy.Stale
	stream     random.Stream
	// rebound returns g·v after a bounce, from its value before and its variance.
	rebound func(rate, variance float32) float32
}

// A bouncingTerm has buffers that fit its own blocks, since a convolution's cost depends on them.
type bouncingTerm struct {
	energy.Clocks
	first      int // of its clocks
	neighbours *conv.Convolver
	direction  *conv.Buffer
}

// NewBouncer implements engine.Tiling.
func (g *Tiling) NewBouncer() engine.Bouncer {
	b := &bouncer{tile: g.newTile(max(g.block, energy.WidestHaloBlock))}
	b.rebound = b.forward
	b.covariance = newCovariance(&b.tile)
	b.Smear = b.covariance.neighbours.Size.Span()
	for _, term := range g.Evaluators {
		b.add(term.NewClocks(&b.Tile))
	}
	if g.Positive {
		b.add(newWalls(&b.Tile))
	}
	return b
}

func (b *bouncer) add(clocks energy.Clocks) {
	b.terms = append(b.terms, bouncingTerm{
		Clocks:     clocks,
		neighbours: conv.New(b.covariance.neighbours, clocks.Widest().Min(b.Moving.Size()), conv.Full),
		direction:  conv.NewBuffer(clocks.Widest().Add(b.Smear).Min(b.Moving.Size()), b.Band()),
	})
}

func (b *bouncer) Load(index int, state engine.State) (clocks int) {
	b.load(index, state)
	b.stream.Reset(state.Key)
	b.covariance.colour(&b.tile)
	for k := range b.terms {
		b.terms[k].first = clocks
		clocks += b.terms[k].Load()
	}
	return clocks
}

func (b *bouncer) Store(t float64) {
	b.storePositions(t)
	b.covariance.whiten(&b.tile)
	b.storeVelocities()
}

// owner returns the index of the term that a clock belongs to.
func (b *bouncer) owner(clock int) int {
	k := len(b.terms) - 1
	for clock < b.terms[k].first {
		k--
	}
	return k
}

func (b *bouncer) Propose(clock int, t, exponential float64) engine.Proposal {
	term := &b.terms[b.owner(clock)]
	return term.Propose(clock-term.first, t, exponential)
}

func (b *bouncer) Rate(clock int, t, _ float64) float64 {
	term := &b.terms[b.owner(clock)]
	return term.Rate(clock-term.first, t)
}

func (b *bouncer) Describe(clock int) string {
	term := &b.terms[b.owner(clock)]
	return term.Describe(clock - term.first)
}

// forward draws the rate anew, from the law that it has at a bounce. A mirror would send a block down exactly as far as
// it had climbed, and its energy would hardly mix (Michel, Durmus and Sénécal, "Forward event-chain Monte Carlo", 2020).
func (b *bouncer) forward(_, variance float32) float32 {
	return -float32(math.Sqrt(2 * b.stream.Exponential() * float64(variance)))
}

// Reflect turns the velocity downhill by adding a multiple of Mg, for a block's gradient g of any length.
func (b *bouncer) Reflect(clock int, t float64) []int32 {
	source := b.owner(clock)
	term, speeds := &b.terms[source], b.covariance.speeds
	gradient, touched := term.Gradient(clock-term.first, t)
	scaled := term.neighbours.Input(touched)
	along := vec.Project(scaled, gradient, speeds.Corner(touched), b.Vel.Corner(touched), touched.Size())

	pixels := b.covariance.neighbours.Reaches(touched).Intersect(b.Moving)
	direction, size := term.direction.Input(pixels.Add(b.Origin)), pixels.Size()
	squared := vec.Project(direction, term.neighbours.Output(pixels), speeds.Corner(pixels),
		scaled.Covering(touched).Corner(pixels), size)
	if squared < 0x1p-100 { // too short to have a direction in float32, and to ring but for rounding
		return nil
	}
	b.kick = energy.Kick{Pixels: pixels, Gain: (b.rebound(along, squared) - along) / squared, Time: t, Direction: term.direction, Source: source}
	vec.Kick(b.Pos.Corner(pixels), b.Vel.Corner(pixels), direction, size, b.kick.Gain, float32(t))

	b.stale.Clocks, b.stale.Ringing = b.stale.Clocks[:0], clock
	for k := range b.terms {
		b.stale.First = b.terms[k].first
		b.terms[k].Kicked(&b.kick, &b.stale)
	}
	return b.stale.Clocks
}
