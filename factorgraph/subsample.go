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
// weight in j. The mean inside is the true derivative, and that keeps it exact. The anchor
// is the control variates' reference point, near the mode.
//
// Bierkens, Fearnhead and Roberts (2019), "The Zig-Zag process and super-efficient sampling for Bayesian analysis of big data".
type subsampling struct {
	*tiling
	anchor         []float64
	anchorGradient []float64    // G
	slopes         []float64    // by factor: U′ at the anchor
	tables         []aliasTable // by variable
}

// An aliasTable draws a variable's observations with chances in proportion to how far each
// could deviate from the anchor's, so that all of them meet one bound.
type aliasTable struct {
	random.Alias
	observations []observation
	// lipschitz is that bound, per unit of distance from the anchor.
	lipschitz float64
}

// An observation is all that a variable needs of one such factor, in one cache line.
type observation struct {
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
	if !env.Resuming {
		if err := t.point.descend(ctx, env); err != nil {
			return nil, err
		}
	}
	if err := t.findSpeeds(ctx, env); err != nil {
		return nil, err
	}
	rest := *t.structure
	rest.link(func(n *node) bool { return !rest.isObservation(n) })
	t.structure, t.cuts = &rest, []*cut{rest.whole()}
	s := &subsampling{
		tiling:         t,
		anchor:         slices.Clone(t.point.x),
		anchorGradient: make([]float64, len(t.variables)),
		slopes:         make([]float64, len(t.nodes)),
	}
	s.evaluateAtAnchor()
	s.buildTables()
	return s, nil
}

// evaluateAtAnchor needs the point to be at the anchor.
func (s *subsampling) evaluateAtAnchor() {
	s.point.gradient(s.anchorGradient, s.isObservation)
	for f := range s.nodes {
		if n := &s.nodes[f]; s.isObservation(n) {
			n.Gradient(s.slopes[f:f+1], s.point.inputs[n.first:n.end])
		}
	}
}

// buildTables measures distance in units of the speeds, so it follows every change in them.
func (s *subsampling) buildTables() {
	curvatures, merged := make([]float64, len(s.nodes)), make([]float64, len(s.variables))
	for f := range s.nodes {
		if n := &s.nodes[f]; s.isObservation(n) {
			squares := 0.0
			for _, t := range s.termsOfFactor(n) {
				merged[t.variable] += t.weight * s.speed[t.variable] // a sum may name a variable twice
			}
			for _, t := range s.termsOfFactor(n) {
				squares, merged[t.variable] = squares+merged[t.variable]*merged[t.variable], 0
			}
			curvatures[f] = n.Factor.(Smooth).Curvature() * math.Sqrt(squares)
		}
	}
	s.tables = make([]aliasTable, len(s.variables))
	for i := range s.tables {
		table := &s.tables[i]
		var weights []float64
		for _, l := range s.point.linksOf(int32(i)) {
			if weight := math.Abs(l.weight) * curvatures[l.factor]; weight != 0 {
				table.observations = append(table.observations, observation{
					s.nodes[l.factor].Factor, s.termsOf(l.input), l.weight, s.slopes[l.factor], l.factor,
				})
				weights, table.lipschitz = append(weights, weight), table.lipschitz+weight
			}
		}
		for k, weight := range weights {
			table.observations[k].weight *= table.lipschitz / weight
		}
		table.Alias = random.NewAlias(weights)
	}
}

func (s *subsampling) Adapt(ctx context.Context, x []float64) (engine.Warmth, error) {
	window := s.window
	warmth, err := s.tiling.Adapt(ctx, x)
	if s.window != window {
		s.buildTables()
	}
	return warmth, err
}

func (s *subsampling) Sync(c *codec.Codec) {
	s.tiling.Sync(c)
	for _, values := range [][]float64{s.anchor, s.anchorGradient, s.slopes} {
		c.Floats(values)
	}
	if c.Reading() {
		s.buildTables()
	}
}

func (s *subsampling) NewFlipper() engine.Flipper {
	return &subsampler{flipper: flipper{tile: s.newTile()}, data: s, batches: make([]batch, len(s.variables))}
}

// A subsampler has the variables' clocks for the observations after a flipper's own.
// Their bounds hold for any velocities, so they never go stale.
type subsampler struct {
	flipper
	data       *subsampling
	batches    []batch // by variable
	last       int32   // the observation that was last evaluated
	prefetched float64
}

// A batch is observations drawn ahead of their turn, so that their cache misses overlap.
type batch struct {
	observations [random.Batch]observation
	left         int
}

func (s *subsampler) Load(index int, state engine.State) int {
	clear(s.batches)
	return s.useClocks(s.flipper.Load(index, state) + len(s.variables))
}

func (s *subsampler) next(variable int) *observation {
	b, table := &s.batches[variable], &s.data.tables[variable]
	if b.left == 0 {
		var picks [random.Batch]int
		table.Fill(&picks, s.nextKey())
		for k, pick := range picks {
			b.observations[k] = table.observations[pick]
		}
		for k := range b.observations { // Go has no prefetch, but a load does as well
			terms := b.observations[k].terms
			s.prefetched += terms[0].weight + terms[len(terms)-1].weight
		}
		b.left = len(b.observations)
	}
	b.left--
	return &b.observations[b.left]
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
		z := (math.Abs(s.at(int32(k), now)-anchor) + 1e-15*math.Abs(anchor)) / s.speed[k] // with an allowance for rounding
		squares += z * z
	}
	sum, speed, lipschitz := zeroBound, s.speed[i], s.data.tables[i].lipschitz
	sum.add(Bound{
		Rate:  speed * (math.Abs(s.data.anchorGradient[i]) + lipschitz*math.Sqrt(squares)),
		Slope: speed * lipschitz * math.Sqrt(float64(len(s.variables))),
	})
	return s.thin(clock, sum, now, exponential)
}

func (s *subsampler) Audit(clock int, now float64, expired bool) (rate, bound float64) {
	i := clock - len(s.clocks)
	if i < 0 {
		return s.flipper.Audit(clock, now, expired)
	}
	return s.standing[clock].audit(now, expired, func(t float64) float64 { return s.estimateRate(i, t) })
}

func (s *subsampler) Pick(clock int, now, level float64) (bool, float64) {
	i := clock - len(s.clocks)
	if i < 0 {
		return s.flipper.Pick(clock, now, level)
	}
	rate := s.estimateRate(i, now)
	return level < rate, rate
}

// estimateRate returns a variable's rate by one random observation, which is unbiased.
func (s *subsampler) estimateRate(i int, now float64) float64 {
	derivative := s.data.anchorGradient[i]
	if len(s.data.tables[i].observations) > 0 {
		o, x, grad := s.next(i), s.x[:1], s.grad[:1]
		x[0], s.last = 0, o.index
		for _, t := range o.terms {
			x[0] += t.weight * s.at(t.variable, now)
		}
		o.Gradient(grad, x)
		derivative += o.weight * (grad[0] - o.slope)
	}
	return derivative * s.particles[i].vel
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
