package sweep

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/carom/internal/formula/symbolic"
	"example.com/carom/internal/numeric/vec"
)

// checkStart names a factor that is not finite where the variables start.
func checkStart(model *symbolic.Model, energies []symbolic.Expr) error {
	var x []float64
	for _, v := range model.Variables {
		x = append(x, v.Start)
	}
	for i, e := range energies {
		if value := symbolic.Value(e, x); math.IsNaN(value - value) {
			return fmt.Errorf("factor %d has the value %v: its variables must start, and stay, where it is finite", i, value)
		}
	}
	return errors.New("the energy overflows where the variables start")
}

// findStart moves from the variables' own starts to a point like a draw. Every chain but the first goes by way of a
// dispersed point, so that R-hat can show a second mode. That may lead to a mode of no weight, such as a crevice where
// a recursion explodes, which the chain would never leave. It then tries again, from ever nearer.
func (p *process) findStart(ctx context.Context) error {
	const (
		nudge    = 1e-3 // off the saddles that symmetry makes
		farthest = 2
		tries    = 6
		width    = 2 // of the last step from the mode, in standard deviations
	)
	origin := slices.Clone(p.x)
	settleFrom := func(reach, width float64) float64 {
		copy(p.x, origin)
		p.disperse(reach)
		p.settle(ctx, width)
		return p.energyAt(p.x) + p.near.LogDeterminant() // about minus the log of the mode's weight, by Laplace's method
	}
	p.stream.Reset(p.env.Key.Child(startKey))
	home := settleFrom(nudge, 1)
	if p.env.Chain == 0 || p.env.Late() {
		return ctx.Err()
	}
	// A weight of e⁻⁴⁰ is none, and the last step may add width² for each variable.
	negligible := home + 40 + width*width*float64(len(p.x))
	p.stream.Reset(p.env.Key.Child(startKey))
	for try := range tries {
		if settleFrom(math.Ldexp(farthest, -try/2), width) <= negligible || ctx.Err() != nil {
			return ctx.Err()
		}
	}
	settleFrom(nudge, width)
	return ctx.Err()
}

// settle descends, and ends with a step of so many standard deviations. The mode would not do: under a scale, it is where
// all the effects are equal and the scale is zero. So the scales descend, in turn, from a draw of the other variables.
func (p *process) settle(ctx context.Context, width float64) {
	const mostRounds, leastRounds, leastInflation = 12, 3, 6
	var ofScales *gaussian
	if p.scales != nil {
		ofScales = newGaussian(p.scales, p.scales.cuts[0][0][0].factor.Twin())
	}
	for round := 1; ; round++ {
		p.descend(ctx, p.latent, p.near)
		copy(p.centre, p.latent.Position())
		if p.scales == nil {
			p.smooth = p.perturb(p.latent, p.near, width) > leastInflation
			break
		}
		p.perturb(p.latent, p.near, 1)
		fall := p.descend(ctx, p.scales, ofScales)
		if round >= mostRounds || round >= leastRounds && fall < 4*float64(len(p.scales.Moving)) || p.env.Late() || ctx.Err() != nil {
			p.perturb(p.scales, ofScales, width)
			p.scales.Load(p.x)
			p.shapeTransport(p.scales.Position(), func(int, int) float64 { return 0 })
			break
		}
	}
}

// disperse moves each coordinate by up to reach times its size, or less if that is needed for a finite energy.
func (p *process) disperse(reach float64) {
	for range 40 {
		for i, x := range p.x {
			size := max(1, math.Abs(x))
			if c := p.chart.coordinates[i]; c.Circular {
				size = math.Pi / 2
			} else if c.transformed() {
				size = 1
			}
			p.proposed[i] = x + reach*size*(2*p.stream.Uniform()-1)
		}
		p.chart.wrap(p.proposed)
		if energy := p.energyAt(p.proposed); !math.IsNaN(energy - energy) {
			copy(p.x, p.proposed)
			return
		}
		reach /= 2
	}
}

// step moves a group along a direction, if the energy there is finite and below a limit, and returns that energy.
func (p *process) step(g *group, length float64, direction []float64, limit float64) (energy float64, moved bool) {
	copy(p.proposed, p.x)
	for k, variable := range g.Moving {
		p.proposed[variable] += length * direction[k]
	}
	p.chart.wrap(p.proposed)
	if energy = p.energyAt(p.proposed); !(energy < limit) || math.IsInf(energy, -1) {
		return limit, false
	}
	copy(p.x, p.proposed)
	return energy, true
}

// descend takes damped Newton steps until they gain little, and returns how far the energy fell. It leaves the
// group at its last point, with a first precision, and n factorised.
func (p *process) descend(ctx context.Context, g *group, n *gaussian) (fall float64) {
	const mostSteps = 60
	first := p.energyAt(p.x)
	energy, enough := first, 0.1+0.05*float64(len(g.Moving))
	direction := make([]float64, len(g.Moving))
	for steps, done := 0, false; ; steps++ {
		g.Load(p.x)
		gradient := slices.Clone(g.Gradient())
		g.hessian.Set(g.precision)
		if done || steps == mostSteps || ctx.Err() != nil || p.env.Late() {
			break
		}
		before := energy
		for _, damping := range [...]float64{1e-30, 1e-4, 1, 1e4} {
			copy(n.precision, g.precision)
			for k, variable := range g.Moving {
				n.precision[g.hessian.Starts[k]] += 1e-9*g.diagonal(k) + damping/(1+p.x[variable]*p.x[variable])
			}
			n.Factorise(n.precision)
			n.covariance(direction, gradient)
			if energy = p.searchLine(g, direction, energy); energy < before {
				break
			}
		}
		done = before-energy < enough
	}
	for k, x := range g.Position() {
		if g.variances[k] = 1 + x*x; g.diagonal(k) > 0 {
			g.variances[k] = min(g.variances[k]+100/g.diagonal(k), 1e100)
		}
	}
	g.correct(g.precision)
	g.version++
	n.Factorise(g.precision)
	return first - energy
}

// searchLine steps against a direction, and returns the energy. It goes on while that falls, as it does far down an exponential.
func (p *process) searchLine(g *group, direction []float64, energy float64) float64 {
	length, moved := -1.0, false
	for ; !moved && length < -1e-4; length /= 4 {
		energy, moved = p.step(g, length, direction, energy)
	}
	for length *= 4; moved; length *= 2 {
		energy, moved = p.step(g, length, direction, energy)
	}
	return energy
}

// perturb adds a draw of a Gaussian to a group, or as much of it as raises the energy by no more than a few times the usual.
// It returns the mean ratio of the Gaussian's variances to those given the other variables, as that draw shows it.
func (p *process) perturb(g *group, n *gaussian, width float64) (inflation float64) {
	z, direction := make([]float64, len(g.Moving)), make([]float64, len(g.Moving))
	for k, noise := range p.normals(len(z)) {
		z[k] = width * float64(noise)
	}
	n.spread(direction, z)
	limit := p.energyAt(p.x) + 2 + vec.Dot64(z, z)
	for length, moved := 1.0, false; !moved && length > 1e-12; length *= 0.7 {
		_, moved = p.step(g, length, direction, limit)
	}
	for k, step := range direction {
		inflation += step * step * g.diagonal(k)
	}
	return inflation / vec.Dot64(z, z)
}
