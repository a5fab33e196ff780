package sweep

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/numeric/vec"
)

// Warm-up learns in windows of sweeps that double.
const (
	firstWindow, lastWindow = 8, 1024
	// hessiansPerWindow is how many are averaged.
	hessiansPerWindow = 8
	mostStretch       = 16
	// trialSweeps follow the tuning, and show whether the control variates pay.
	trialSweeps = 8
)

type tuning struct {
	window, filled int
	tuned          bool
	// stretch lengthens the epochs of a small model whose shape is far from Gaussian.
	stretch float64
	// sums has an entry for each group.
	sums []*sums
	// products holds the sums of the products of the scales' offsets.
	products []float64
}

func newTuning(groups []*group, scales int) tuning {
	t := tuning{window: firstWindow, stretch: 1, products: make([]float64, scales*scales)}
	for _, g := range groups {
		t.sums = append(t.sums, newSums(g))
	}
	return t
}

// sums are those of one group over a window, with the variables counted from its first point.
type sums struct {
	origin, offsets, squares []float64
	// last is the latest offset, and jumps holds the squares of its changes.
	last, jumps []float64
	// forces holds the gradients, each over the root of its entry in the precision.
	forces, squaredForces, gradients, hessians []float64
	hessian                                    []float64 // scratch space
}

func newSums(g *group) *sums {
	s := &sums{hessians: g.hessian.NewMatrix(), hessian: g.hessian.NewMatrix()}
	for _, values := range s.all() {
		if *values == nil {
			*values = make([]float64, len(g.Moving))
		}
	}
	return s
}

func (s *sums) all() []*[]float64 {
	return []*[]float64{&s.origin, &s.offsets, &s.squares, &s.last, &s.jumps, &s.forces, &s.squaredForces, &s.gradients, &s.hessians}
}

func (t *tuning) sync(c *codec.Codec) {
	c.Float(&t.stretch)
	c.Require(t.stretch >= 1 && t.stretch <= mostStretch, codec.ErrMalformed)
	if c.Bool(&t.tuned); t.tuned {
		return
	}
	codec.Natural(c, &t.window, &t.filled)
	c.Require(t.window >= firstWindow && t.filled < t.window, codec.ErrMalformed)
	c.Floats(t.products)
	for _, s := range t.sums {
		for _, values := range s.all() {
			c.Floats(*values)
		}
	}
}

// leastWindow is the shortest that may be the last. A field's precision is learnt from many
// places at once, but a few variables, and scales above all, only from many draws.
func (p *process) leastWindow() int {
	switch {
	case !p.latent.tiled():
		return 256
	case p.scales != nil:
		return 128
	}
	return 16
}

// learn takes the point at which a sweep ended.
func (p *process) learn(ctx context.Context) error {
	t := &p.tuning
	for i, g := range p.groups {
		g.Load(p.x)
		if t.filled == 0 {
			for _, values := range t.sums[i].all() {
				clear(*values)
			}
			copy(t.sums[i].origin, g.Position())
			clear(t.products)
		}
		t.sums[i].add(g, !p.followsScales(g) && (t.filled+1)%p.hessianSpacing(g) == 0)
	}
	if p.scales != nil {
		x, origin := p.scales.Position(), t.sums[0].origin
		for i := range x {
			for j := range x {
				t.products[i*len(x)+j] += (x[i] - origin[i]) * (x[j] - origin[j])
			}
		}
	}
	if t.filled++; t.filled < t.window {
		return nil
	}
	if p.retune(); p.scalesAreStuck() {
		return p.join(ctx)
	}
	t.window, t.filled = 2*t.window, 0
	return nil
}

// followsScales reports whether a group's precision is found anew in each sweep.
func (p *process) followsScales(g *group) bool { return p.following && g == p.latent }

// hessianSpacing lets a small group average more Hessians, since it can afford them.
func (p *process) hessianSpacing(g *group) int {
	if len(g.Moving) <= mostScales {
		return 1
	}
	return p.tuning.window / hessiansPerWindow
}

func (s *sums) add(g *group, withHessian bool) {
	gradient := g.Gradient()
	for k, x := range g.Position() {
		offset := x - s.origin[k]
		s.offsets[k], s.squares[k] = s.offsets[k]+offset, s.squares[k]+offset*offset
		s.jumps[k], s.last[k] = s.jumps[k]+(offset-s.last[k])*(offset-s.last[k]), offset
		force := gradient[k] / math.Sqrt(g.diagonal(k))
		s.forces[k], s.squaredForces[k] = s.forces[k]+force, s.squaredForces[k]+force*force
		s.gradients[k] += gradient[k]
	}
	if withHessian {
		g.hessian.Set(s.hessian)
		vec.AddScaled64(s.hessians, 1, s.hessian)
	}
}

// leastMobility returns one less the largest correlation between successive draws.
func (s *sums) leastMobility(draws float64) float64 {
	least := 1.0
	for k, jumps := range s.jumps {
		if squares := s.squares[k] - s.offsets[k]*s.offsets[k]/draws; squares > 0 {
			least = min(least, jumps/(2*squares))
		}
	}
	return least
}

// finish turns the sums into means, with origin as that of the variables. It gives the group its variances
// and gains, and reports whether those of the window agree with the precision that it ran on.
func (s *sums) finish(g *group, draws float64) (steady bool) {
	const mostGain = 30
	// The mean curvature is the variance of the gradient. Only a gap that chance cannot explain is closed.
	luckiest := (2 + math.Sqrt(2*math.Log(float64(len(s.origin)+1)))) * math.Sqrt(2/draws)
	mismatches := 0.0
	for k := range s.origin {
		mean := s.offsets[k] / draws
		s.origin[k], s.gradients[k] = s.origin[k]+mean, s.gradients[k]/draws
		if variance := s.squares[k]/draws - mean*mean; variance > 0 {
			g.variances[k] = min(variance, 1e200)
		}
		gap := math.Log(max(0, s.squaredForces[k]-s.forces[k]*s.forces[k]/draws) / (draws - 1))
		chance := 0.3 + luckiest
		if gap < 0 {
			chance += luckiest * luckiest // a sample's variance is more often far too low than far too high
		}
		if excess := math.Abs(gap) - chance; excess > 0 {
			g.gains[k] = min(mostGain, g.gains[k]*math.Exp(-math.Copysign(min(10, excess+min(1, chance)), gap)/2))
			mismatches += min(1, excess)
		}
	}
	return mismatches < 0.5+0.05*float64(len(s.origin))
}

func (p *process) retune() {
	t, steady := &p.tuning, true
	draws := float64(t.window)
	for i, g := range p.groups {
		s := t.sums[i]
		steady = s.finish(g, draws) && steady
		if !p.followsScales(g) {
			floats.ScaleTo(g.precision, float64(p.hessianSpacing(g))/draws, s.hessians)
			g.correct(g.precision)
			g.version++
		}
		if g == p.latent {
			copy(p.centre, s.origin)
			copy(p.meanGradient, s.gradients)
		}
	}
	if p.scales != nil {
		p.shapeTransport(t.sums[0].origin, func(i, j int) float64 {
			offsets := t.sums[0].offsets
			return (t.products[i*len(offsets)+j] - offsets[i]*offsets[j]/draws) / draws
		})
	}
	if mobility := t.sums[0].leastMobility(draws); p.scales == nil && !p.latent.tiled() && t.window >= 32 {
		if mobility < 0.25 {
			t.stretch = min(mostStretch, t.stretch*min(3, math.Sqrt(0.5/mobility)))
		} else if mobility > 0.75 {
			t.stretch = max(1, t.stretch/2)
		}
	}
	t.tuned = t.window >= lastWindow || t.window >= p.leastWindow() && (steady || t.window >= 4*p.leastWindow())
}

// scalesAreStuck reports whether the scales of a small model hardly move, for all their Metropolis steps.
func (p *process) scalesAreStuck() bool {
	return p.scales != nil && !p.latent.tiled() && p.tuning.window >= 128 &&
		p.transport.stride.size < 0.4 && p.tuning.sums[0].leastMobility(float64(p.tuning.window)) < 0.1
}

// join begins anew with all the variables in one group, as suits a curved ridge.
func (p *process) join(ctx context.Context) error {
	variances := make([]float64, len(p.x))
	for _, g := range p.groups {
		for k, variable := range g.Moving {
			variances[variable] = g.variances[k]
		}
	}
	if err := p.layOut(ctx, nil); err != nil {
		return err
	}
	p.latent.variances = variances
	p.latent.Load(p.x)
	p.latent.Gradient()
	p.latent.hessian.Set(p.latent.precision)
	p.latent.correct(p.latent.precision)
	return nil
}

// shapeTransport widens a covariance of the scales by their variances given the rest, which keeps it positive definite.
func (p *process) shapeTransport(mean []float64, covariance func(i, j int) float64) {
	shape := mat.NewSymDense(len(mean), nil)
	for i := range mean {
		for j := range i {
			shape.SetSym(i, j, 0.9*covariance(i, j))
		}
		shape.SetSym(i, i, max(covariance(i, i), 1/p.scales.diagonal(i)))
	}
	p.transport.shape(mean, shape)
}
