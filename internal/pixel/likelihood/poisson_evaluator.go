package likelihood

import (
	"fmt"
	"math"

	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
)

// A poissonEvaluator works on one part of the image at a time.
type poissonEvaluator struct {
	*Poisson
	field    *energy.Field
	means    *gaussianEvaluator
	counts   []vec.Patch // by part, for the observations that it reaches
	zeros    vec.Patch
	exposure float32 // the photons in one unit of x
}

// NewEvaluator implements energy.Term.
func (p *Poisson) NewEvaluator(f *energy.Field) energy.Evaluator {
	e := &poissonEvaluator{Poisson: p, field: f, means: p.means.newEvaluator(f), exposure: float32(f.Unit / p.gain)}
	for _, part := range e.means.parts {
		counts := vec.NewTight(part.reached.Size())
		p.Gather(counts, p.counts, part.reached)
		e.counts = append(e.counts, counts)
	}
	e.zeros = vec.Zeros(f.ReachedSize(p.Model).X)
	return e
}

// Rebind implements energy.Rebinder. It moves the floors, and the counts do not depend on those.
func (e *poissonEvaluator) Rebind(background []float64) error {
	for site, light := range background {
		if e.Seen[site] != 0 && light < e.means.unbound[site] {
			return fmt.Errorf("the background at %s is negative, which no light can be", e.Describe(e.Size().Place(site)))
		}
	}
	return e.means.Rebind(background)
}

// NewForce implements energy.Evaluator. Zig-Zag's windows need a Lipschitz gradient, which this term lacks.
func (*poissonEvaluator) NewForce(*energy.Tile) energy.Force { return nil }

// eachMean visits the observations at a window's pixels, with their μ in photons.
func (e *poissonEvaluator) eachMean(w *energy.Window, visit func(site int, mean float64)) {
	for first, means := range e.means.ownResiduals(w) {
		for j, mean := range means {
			if e.Seen[first+j] != 0 {
				visit(first+j, max(1e-30, float64(e.exposure)*float64(mean)))
			}
		}
	}
}

// Energy counts from each observation's least, which keeps the sum small.
func (e *poissonEvaluator) Energy(w *energy.Window) (sum float64) {
	e.eachMean(w, func(site int, mean float64) {
		if n := float64(e.Poisson.counts[site]); n > 0 {
			mean -= n + n*math.Log(mean/n)
		}
		sum += mean
	})
	return sum
}

func (e *poissonEvaluator) AddGradient(w *energy.Window, c float32, _ []float32) {
	means, part := e.means.residual(w, 1), &e.means.parts[w.Part]
	photons := vec.Photons{
		Pos: means, Vel: e.zeros, Counts: e.counts[w.Part], Mask: part.weights, Size: part.reached.Size(), Exposure: e.exposure,
	}
	photons.Force(means, 0)
	w.Add(c, e.means.passes(w).adjoint.Output(w.Pixels).Covering(w.Pixels))
}
