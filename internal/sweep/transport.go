package sweep

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/vec"
)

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

// A stride says how bold proposals are. Below 1 it is the share of one that is fresh noise, and at 1 they are independent of the state.
type stride struct{ size, most, steps float64 }

// shares returns those of the state and of the noise.
func (s *stride) shares() (kept, fresh float64) {
	fresh = min(1, s.size)
	return math.Sqrt(1 - fresh*fresh), fresh
}

// adapt follows a proposal of warm-up.
func (s *stride) adapt(chance float64) {
	const wanted = 0.5
	s.steps++
	s.size = min(s.most, s.size*math.Exp((chance-wanted)*3/math.Sqrt(s.steps+3)))
}

func (s *stride) sync(c *codec.Codec) { c.Float(&s.size, &s.steps) }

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

// shiftCoarsely proposes new values for the last standard coordinates. Those belong to the shared
// variables and to the broadest patterns, which tiles move only slowly. A stride above 1 takes in more of them.
//
// Cotter, Roberts, Stuart and White (2013), "MCMC methods for functions: modifying old algorithms to make them faster".
func (p *process) shiftCoarsely(tuning bool) {
	p.near.standardise(p.standard, p.latent, p.x)
	count := float64(len(p.latent.shared)) + 4*max(1, p.coarse.size*p.coarse.size)
	coarse := p.standard[int(max(0, float64(len(p.standard))-count)):]
	kept, fresh := p.coarse.shares()
	expected, firstShared := 0.0, len(coarse)-len(p.sharedCentre)
	for k, noise := range p.normals(len(coarse)) {
		centre := 0.0
		if k >= firstShared {
			if centre = p.sharedCentre[k-firstShared]; tuning && !math.IsNaN(0*coarse[k]) {
				p.sharedCentre[k-firstShared] += (coarse[k] - centre) * 4 / (p.coarse.steps + 8)
			}
		}
		from := coarse[k] - centre
		to := kept*from + fresh*float64(noise)
		coarse[k], expected = centre+to, expected+(to*to-from*from)/2
	}
	copy(p.proposed, p.x)
	p.near.place(p.proposed, p.latent, p.standard)
	p.accepts(p.energyAt(p.proposed)-p.energyAt(p.x)-expected, &p.coarse, tuning)
}

// accepts is the Metropolis test of the proposed point.
func (p *process) accepts(rise float64, s *stride, tuning bool) bool {
	if math.IsNaN(rise - rise) {
		rise = math.Inf(1)
	}
	if tuning {
		s.adapt(math.Exp(-max(0, rise)))
	}
	if rise > p.stream.Exponential() {
		p.work.Rejections++
		return false
	}
	p.work.Events++
	copy(p.x, p.proposed)
	return true
}

func (p *process) normals(n int) []float32 {
	if cap(p.noise) < n {
		p.noise = make([]float32, n)
	}
	p.stream.Normals(p.noise[:n])
	return p.noise[:n]
}
