package factorgraph

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
)

// orbits is the tiling of the Hamiltonian sampler, and also its one tile, with one
// clock. Between bounces, x − Mean = offset·cos s + vel·sin s at a time s after since.
type orbits struct {
	*point
	engine.Gaussian

	state                 engine.State
	bound                 standingBound
	since                 float64
	offset, vel, gradient []float64 // by variable
	// The same two for the inputs, and the inputs at Mean.
	inputOffset, inputVel, inputMean []float64
	x, grad                          []float64 // a factor's arguments
	// culprit is the last factor whose gradient was longer than its constant.
	culprit int32
}

func newOrbits(ctx context.Context, env engine.Env, start *point, layout engine.Layout) (*orbits, error) {
	n, gaussian := len(start.variables), *layout.Orbit
	switch {
	case len(gaussian.Mean) != n || len(gaussian.SD) != n:
		return nil, fmt.Errorf("the Gaussian needs a mean and a standard deviation for each of %d variables", n)
	case !(floats.Min(gaussian.SD) > 0) || math.IsNaN(0*(floats.Sum(gaussian.SD)+floats.Sum(gaussian.Mean))):
		return nil, errors.New("the Gaussian needs finite means and positive standard deviations")
	case start.walled:
		return nil, errors.New("the Hamiltonian sampler takes no bounded or circular variables")
	}
	if f := slices.IndexFunc(start.nodes, func(n node) bool { return !n.limited }); f >= 0 {
		return nil, fmt.Errorf("the Hamiltonian sampler needs a Lipschitz constant, which %s lacks", start.describe(int32(f)))
	}
	if env.Chain > 0 && !env.Resuming {
		if err := start.disperse(ctx, env, gaussian.SD); err != nil {
			return nil, err
		}
	}
	room := func(n int) []float64 { return make([]float64, n) }
	inputs := len(start.inputs)
	o := &orbits{
		point: start, Gaussian: gaussian, offset: room(n), vel: room(n), gradient: room(n),
		inputOffset: room(inputs), inputVel: room(inputs), inputMean: room(inputs),
		x: room(start.mostInputs), grad: room(start.mostInputs),
	}
	o.project(o.inputMean, o.Mean)
	return o, nil
}

func (o *orbits) gaussianEnergy(x []float64) (energy float64) {
	for i, mean := range o.Mean {
		z := (x[i] - mean) / o.SD[i]
		energy += z * z / 2
	}
	return energy
}

func (o *orbits) project(inputs, variables []float64) {
	for input := range inputs {
		inputs[input] = o.evaluate(int32(input), variables)
	}
}

func (o *orbits) Start() []float64           { return slices.Clone(o.point.x) }
func (o *orbits) Epoch(bool) float64         { return 1 }
func (o *orbits) Cut(uint64) int             { return 1 }
func (o *orbits) NewBouncer() engine.Bouncer { return o }
func (o *orbits) NewFlipper() engine.Flipper { panic("factorgraph: Zig-Zag has no orbits") }
func (o *orbits) Opaque()                    {}
func (o *orbits) Sync(*codec.Codec)          {}

func (o *orbits) Identity() uint64 { return o.landmarks().Refine(o.CoarseIdentity()) }

func (o *orbits) CoarseIdentity() uint64 {
	return codec.Fingerprint(func(c *codec.Codec) {
		o.fingerprint(c)
		c.Floats(o.Mean)
		c.Floats(o.SD)
	})
}

func (o *orbits) Adapt(ctx context.Context, x []float64) (engine.Warmth, error) {
	energy, err := o.moveTo(ctx, x)
	return engine.Warmth{Energy: energy + o.gaussianEnergy(x), Tuned: true, Variables: len(x)}, err
}

func (o *orbits) Observe(_ context.Context, x []float64) (engine.Draw, error) {
	return engine.Draw{Values: x}, nil
}

func (o *orbits) Load(_ int, state engine.State) int {
	o.state, o.since = state, 0
	o.project(o.inputOffset, floats.SubTo(o.offset, state.X, o.Mean))
	o.project(o.inputVel, floats.MulTo(o.vel, state.V, o.SD))
	return 1
}

// limit bounds a factor's rate all round the orbit, by the longer axis of the ellipse of its inputs' velocities.
func (o *orbits) limit(n *node) float64 {
	a, b := o.inputOffset[n.first:n.end], o.inputVel[n.first:n.end]
	aa, ab, bb := floats.Dot(a, a), floats.Dot(a, b), floats.Dot(b, b)
	return n.limit * math.Sqrt((aa+bb)/2+math.Hypot((aa-bb)/2, ab))
}

func (o *orbits) Propose(_ int, now, exponential float64) engine.Proposal {
	sum := zeroBound
	for f := range o.nodes {
		sum.add(Bound{Rate: o.limit(&o.nodes[f])})
	}
	o.bound = standingBound{sum, now}
	return sum.propose(now, exponential)
}

func (o *orbits) Audit(clock int, now float64, expired bool) (rate, bound float64) {
	return o.bound.audit(now, expired, func(t float64) float64 { return o.Rate(clock, t, 0) })
}

func (o *orbits) Rate(_ int, now, _ float64) (rate float64) {
	sin, cos := math.Sincos(now - o.since)
	clear(o.gradient)
	for f := range o.nodes {
		n := &o.nodes[f]
		x, grad := o.x[:n.end-n.first], o.grad[:n.end-n.first]
		for k := range x {
			input := int(n.first) + k
			x[k] = o.inputMean[input] + o.inputOffset[input]*cos + o.inputVel[input]*sin
		}
		n.Gradient(grad, x)
		if !(floats.Norm(grad, 2) <= n.limit*(1+1e-9)) {
			o.culprit = int32(f)
		}
		for k, g := range grad {
			input := n.first + int32(k)
			rate += g * (o.inputVel[input]*cos - o.inputOffset[input]*sin)
			for _, t := range o.termsOf(input) {
				o.gradient[t.variable] += g * t.weight
			}
		}
	}
	return rate
}

func (o *orbits) advance(now float64) {
	sin, cos := math.Sincos(now - o.since)
	for i, offset := range o.offset {
		o.offset[i], o.vel[i] = offset*cos+o.vel[i]*sin, o.vel[i]*cos-offset*sin
	}
	o.since = now
}

func (o *orbits) Reflect(_ int, now float64) []int32 {
	o.advance(now)
	along := floats.Dot(o.gradient, o.vel)
	floats.Mul(o.gradient, o.SD)
	gain := -2 * along / floats.Dot(o.gradient, o.gradient)
	floats.Mul(o.gradient, o.SD)
	floats.AddScaled(o.vel, gain, o.gradient)
	o.project(o.inputOffset, o.offset)
	o.project(o.inputVel, o.vel)
	return nil
}

func (o *orbits) Store(end float64) {
	o.advance(end)
	floats.AddTo(o.state.X, o.Mean, o.offset)
	floats.DivTo(o.state.V, o.vel, o.SD)
}

func (o *orbits) Describe(int) string { return o.describe(o.culprit) }
