package sweep

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/numeric/vec"
)

// A transport moves the scales together with the latent variables.
//
// Bounces change the energy by about one at a time, and a scale with n variables under it changes it by n. So the
// scales also take Metropolis steps in which the latent variables keep their standard coordinates, under a Gaussian
// that is fitted anew for each proposal. Where the latent variables are Gaussian, that samples the scales as if those
// had been integrated out. Elsewhere it takes shorter steps, and is still exact.
//
// Knorr-Held and Rue (2002), "On block updating in Markov random field models for disease mapping".
type transport struct {
	// The proposals are reversible under a Student law with this centre, and root·rootᵀ as its shape.
	centre, root []float64
	stride       stride
	// every is the number of sweeps from one visit to the next.
	every int

	from, to []float64 // the scales, standardised
}

// freedom gives the Student law tails that hold those of a logarithm of a scale.
const freedom = 4

func newTransport(scales int) *transport {
	room := func() []float64 { return make([]float64, scales) }
	return &transport{centre: room(), root: make([]float64, scales*scales), stride: stride{size: 0.5, most: 1}, from: room(), to: room()}
}

// shape takes the scales' mean and covariance, unless that is singular.
func (t *transport) shape(mean []float64, covariance mat.Symmetric) {
	var factors mat.Cholesky
	if factors.Factorize(covariance) {
		copy(t.centre, mean)
		factors.LTo(mat.NewTriDense(len(mean), mat.Lower, t.root))
		t.stride.steps = 0
	}
}

// propose moves the scales, and returns the energy that the proposal's own law would gain by that.
//
// Kamatani (2018), "Efficient strategy for the Markov chain Monte Carlo in high-dimension with heavy-tailed target probability distribution".
func (t *transport) propose(x []float64, scales []int32, noise []float32) float64 {
	k := len(scales)
	for i, variable := range scales {
		t.from[i] = (x[variable] - t.centre[i] - vec.Dot64(t.root[i*k:][:i], t.from)) / t.root[i*k+i]
	}
	before, chiSquared := freedom+vec.Dot64(t.from, t.from), 0.0
	for _, z := range noise[k : 2*k+freedom] {
		chiSquared += float64(z) * float64(z)
	}
	kept, fresh := t.stride.shares()
	fresh *= math.Sqrt(before / chiSquared)
	for i, variable := range scales {
		t.to[i] = kept*t.from[i] + fresh*float64(noise[i])
		x[variable] = t.centre[i] + vec.Dot64(t.root[i*k:][:i+1], t.to)
	}
	return float64(freedom+k) / 2 * math.Log((freedom+vec.Dot64(t.to, t.to))/before)
}

func (t *transport) sync(c *codec.Codec) {
	c.Floats(t.centre)
	c.Floats(t.root)
	t.stride.sync(c)
}

// curve finds the latent group's precision for the scales in x, and returns the gradient. It does so at a fixed
// centre, since neither a tile's velocities nor a transport may depend on the variables that they move.
func (p *process) curve(precision, x []float64) []float64 {
	g := p.latent
	g.Hold(x)
	copy(g.Position(), p.centre)
	g.Settle()
	gradient := g.Gradient()
	g.hessian.Set(precision)
	g.correct(precision)
	return gradient
}

// proposals returns the number in a visit.
func (t *transport) proposals() int { return 1 + len(t.centre) }

// carryScales makes a few proposals, and leaves near fitted to the scales at which they end.
func (p *process) carryScales(tuning bool) {
	t, scales := p.transport, p.scales.Moving
	p.near.fit(p.centre, p.curve(p.near.precision, p.x))
	p.near.standardise(p.standard, p.latent, p.x)
	energy := p.energyAt(p.x) + p.near.LogDeterminant()
	for range t.proposals() {
		noise := p.normals(2*len(scales) + freedom)
		copy(p.proposed, p.x)
		expected := t.propose(p.proposed, scales, noise)
		p.other.fit(p.centre, p.curve(p.other.precision, p.proposed))
		p.other.place(p.proposed, p.latent, p.standard)
		next := p.energyAt(p.proposed) + p.other.LogDeterminant()
		if p.accepts(next-energy-expected, &t.stride, tuning) {
			p.near, p.other, energy = p.other, p.near, next
		}
	}
}
