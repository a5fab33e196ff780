package factorgraph

import (
	"context"
	"errors"
	"math"
	"slices"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/random"
)

// subsampling is a tiling whose tile leaves the observations out. Each variable
// has one more clock for them, whose rate is the mean over a random observation j of
//
//	max(0, v·(G + a·(U′ⱼ(x) − U′ⱼ(anchor))/chanceⱼ))
//
// where G is the derivative of all observations at the anchor, and a the variable's
// weight in j. The mean inside is the true derivative, and that keeps it exact.
type subsampling struct {
	*tiling
	anchor []float64
	pull   []float64 // G
	slopes []float64 // by factor: U′ at the anchor
	urns   []urn     // by variable
}

// An urn draws a variable's observations with chances in proportion to how far each
// could stray from the anchor's, so that all of them meet one bound.
type urn struct {
	random.Alias
	sightings []sighting
	// stray is that bound, per unit of distance from the anchor.
	stray float64
}

// A sighting is all that a variable needs of an observation, in one cache line.
type sighting struct {
	Factor
	terms  []term
	weight float64 // a/chance
	slope  float64 // U′ at the anchor
	index  int32
}

func (s *structure) isObservation(n *node) bool {
	_, smooth := n.Factor.(Smooth)
	return smooth && n.end-n.first == 1 && len(s.termsOfFactor(n)) > 1
}

func newSubsampling(ctx context.Context, env engine.Env, t *tiling) (*subsampling, error) {
	if !slices.ContainsFunc(t.nodes, func(n node) bool { return t.isObservation(&n) }) {
		return nil, errors.New("there is nothing to subsample: no factor is Smooth with a sum of variables as its input")
	}
	if slices.ContainsFunc(t.variables, func(v variable) bool { return v.circular }) {
		return nil, errors.New("subsampling takes no circular variables, whose jumps would break its bound")
	}
	if err := t.point.descend(ctx, env); err != nil {
		return nil, err
	}
	if err := t.findSpeeds(ctx); err != nil {
		return nil, err
	}
	rest := *t.structure
	rest.link(func(n *node) bool { return !rest.isObservation(n) })
	t.structure, t.cuts = &rest, []*cut{rest.whole()}
	s := &subsampling{
		tiling: t,
		anchor: slices.Clone(t.point.x),
		pull:   make([]float64, len(t.variables)),
		slopes: make([]float64, len(t.nodes)),
	}
	s.dropAnchor()
	s.fillUrns()
	return s, nil
}

// dropAnchor needs the point to be at the anchor.
func (s *subsampling) dropAnchor() {
	s.point.gradient(s.pull, s.isObservation)
	for f := range s.nodes {
		if n := &s.nodes[f]; s.isObservation(n) {
			n.Gradient(s.slopes[f:f+1], s.point.inputs[n.first:n.end])
		}
	}
}

// fillUrns measures distance in units of the speeds, so it follows every change in them.
func (s *subsampling) fillUrns() {
	sways, merged := make([]float64, len(s.nodes)), make([]float64, len(s.variables))
	for f := range s.nodes {
		if n := &s.nodes[f]; s.isObservation(n) {
			squares := 0.0
			for _, t := range s.termsOfFactor(n) {
				merged[t.variable] += t.weight * s.speed[t.variable] // a sum may name a variable twice
			}
			for _, t := range s.termsOfFactor(n) {
				squares, merged[t.variable] = squares+merged[t.variable]*merged[t.variable], 0
			}
			sways[f] = n.Factor.(Smooth).Curvature() * math.Sqrt(squares)
		}
	}
	s.urns = make([]urn, len(s.variables))
	for i := range s.urns {
		u := &s.urns[i]
		var weights []float64
		for _, l := range s.point.linksOf(int32(i)) {
			if weight := math.Abs(l.weight) * sways[l.factor]; weight != 0 {
				u.sightings = append(u.sightings, sighting{
					s.nodes[l.factor].Factor, s.termsOf(l.input), l.weight, s.slopes[l.factor], l.factor,
				})
				weights, u.stray = append(weights, weight), u.stray+weight
			}
		}
		for k, weight := range weights {
			u.sightings[k].weight *= u.stray / weight
		}
		u.Alias = random.NewAlias(weights)
	}
}

func (s *subsampling) Adapt(ctx context.Context, x []float64) (engine.Warmth, error) {
	window := s.window
	warmth, err := s.tiling.Adapt(ctx, x)
	if s.window != window {
		s.fillUrns()
	}
	return warmth, err
}

func (s *subsampling) Sync(c *codec.Codec) {
	s.tiling.Sync(c)
	for _, values := range [][]float64{s.anchor, s.pull, s.slopes} {
		c.Floats(values)
	}
	if c.Reading() {
		s.fillUrns()
	}
}

func (s *subsampling) NewFlipper() engine.Flipper {
	return &subsampler{flipper: flipper{tile: s.newTile()}, data: s, hands: make([]hand, len(s.variables))}
}

// A subsampler has the variables' clocks for the observations after a flipper's own.
// Their bounds hold for any velocities, so they never go stale.
type subsampler struct {
	flipper
	data    *subsampling
	hands   []hand // by variable
	drawn   int
	last    int32 // the observation that was last evaluated
	touched float64
}

// A hand is observations drawn ahead of their turn, so that their cache misses overlap.
type hand struct {
	sightings [random.Hand]sighting
	left      int
}

func (s *subsampler) Load(index int, state engine.State) int {
	clear(s.hands)
	s.drawn = 0
	return s.useClocks(s.flipper.Load(index, state) + len(s.variables))
}

func (s *subsampler) next(variable int) *sighting {
	h, u := &s.hands[variable], &s.data.urns[variable]
	if h.left == 0 {
		var picks [random.Hand]int
		s.drawn++
		u.Fill(&picks, s.state.Key.Child(s.drawn))
		for k, pick := range picks {
			h.sightings[k] = u.sightings[pick]
		}
		for k := range h.sightings { // Go has no prefetch, but a load does as well
			terms := h.sightings[k].terms
			s.touched += terms[0].weight + terms[len(terms)-1].weight
		}
		h.left = len(h.sightings)
	}
	h.left--
	return &h.sightings[h.left]
}

func (s *subsampler) at(variable int32, now float64) float64 {
	return s.state.X[variable] + s.particles[variable].at(now)
}

func (s *subsampler) Propose(clock int, now, exponential float64) engine.Proposal {
	i := clock - len(s.clocks)
	if i < 0 {
		return s.flipper.Propose(clock, now, exponential)
	}
	squares := 0.0
	for k, anchor := range s.data.anchor {
		z := (s.at(int32(k), now) - anchor) / s.speed[k]
		squares += z * z
	}
	sum, speed, stray := emptyCeiling, s.speed[i], s.data.urns[i].stray
	sum.add(Bound{
		Rate:  speed * (math.Abs(s.data.pull[i]) + stray*math.Sqrt(squares)),
		Slope: speed * stray * math.Sqrt(float64(len(s.variables))),
	})
	return sum.propose(now, exponential)
}

func (s *subsampler) Pick(clock int, now, level float64) (bool, float64) {
	i := clock - len(s.clocks)
	if i < 0 {
		return s.flipper.Pick(clock, now, level)
	}
	derivative := s.data.pull[i]
	if len(s.data.urns[i].sightings) > 0 {
		o, x, grad := s.next(i), s.x[:1], s.grad[:1]
		x[0], s.last = 0, o.index
		for _, t := range o.terms {
			x[0] += t.weight * s.at(t.variable, now)
		}
		o.Gradient(grad, x)
		derivative += o.weight * (grad[0] - o.slope)
	}
	rate := derivative * s.particles[i].vel
	return level < rate, rate
}

func (s *subsampler) Flip(clock int, now float64) []int32 {
	if i := clock - len(s.clocks); i >= 0 {
		return s.flip(clock, int32(i), false, now)
	}
	return s.flipper.Flip(clock, now)
}

func (s *subsampler) Describe(clock int) string {
	if clock >= len(s.clocks) {
		return s.describe(s.last)
	}
	return s.flipper.Describe(clock)
}
