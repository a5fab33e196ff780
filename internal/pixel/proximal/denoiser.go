// Package proximal holds the Chambolle-Pock solvers, on float32 images: the prior's
// proximal operator, the Moreau-Yosida envelope that follows from it, and the posterior mode.
//
// Chambolle and Pock, "A first-order primal-dual algorithm for convex problems with
// applications to imaging", 2011.
package proximal

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/pixel/energy"
)

// A schedule is the steps of the accelerated method for ‖u − x‖²/2 + weight·(the most of ⟨p, Ku⟩).
// With u = x − weight·a, one iteration is
//
//	p ← project(p + dualStep·Kū/‖K‖²)     a′ = (a + τ·Kᵀp)/(1 + τ)     ā = a′ + θ(a′ − a)
type schedule struct{ tau, weight float64 }

// newSchedule starts with a long primal step, which serves best when few iterations are needed.
func newSchedule(weight float64) schedule { return schedule{2, weight} }

func (s schedule) dualStep() float32 { return float32(1 / (s.tau * s.weight)) }

func (s schedule) theta() float64 { return 1 / math.Sqrt(1+s.tau) }

// shares returns the part of Kᵀp in a′, and in ā. The rest is a's.
func (s schedule) shares() (next, ahead float32) {
	share := s.tau / (1 + s.tau)
	return float32(share), float32((1 + s.theta()) * share)
}

func (s schedule) next() schedule { return schedule{s.tau * s.theta(), s.weight} }

const mostIterations = 1 << 17

// ErrNotConverged means that float32 cannot reach the tolerance.
var ErrNotConverged = errors.New("the prior's prox did not converge: use a smaller λ, or a larger tolerance")

// dualsOf returns a term's dual for each part.
func dualsOf(f *energy.Field, term int) (duals []energy.Dual) {
	for _, pixels := range f.Parts {
		dual := f.Evaluators[term].NewDual(pixels.Size())
		dual.Cover(pixels)
		duals = append(duals, dual)
	}
	return duals
}

// A Denoiser finds the proximal operator of a field's kinked term, which is x − weight·Kᵀp.
// Each call starts from the last one's p.
type Denoiser struct {
	*energy.Field
	duals []energy.Dual // by part
	// Subgradient is Kᵀp.
	Subgradient    []float32
	a, ahead, next []float32
	changes        []float64 // by part

	x           []float32
	schedule    schedule
	measuring   bool
	iterateTask parallel.Task
}

// NewDenoiser returns a denoiser that starts cold.
func NewDenoiser(f *energy.Field) *Denoiser {
	f = f.Only(f.Kinked(), f.SmallParts()) // a checkpoint holds a dual for each
	plane := func() []float32 { return make([]float32, f.Pixels()) }
	d := &Denoiser{
		Field: f, duals: dualsOf(f, 0),
		Subgradient: plane(), a: plane(), ahead: plane(), next: plane(), changes: make([]float64, len(f.Parts)),
	}
	d.iterateTask = d.iterate
	return d
}

// Forget makes the next call start cold.
func (d *Denoiser) Forget() {
	for _, dual := range d.duals {
		dual.Clear()
	}
	clear(d.Subgradient)
}

// Sync saves or restores the warm start.
func (d *Denoiser) Sync(c *codec.Codec) {
	for _, dual := range d.duals {
		dual.Sync(c)
	}
	c.Singles(d.Subgradient)
}

// Solve sets Subgradient. It stops once that has moved by less than tolerance, in root
// mean square, over the last half of the iterations. Its error falls as one over
// their number, so that is about the error too.
func (d *Denoiser) Solve(ctx context.Context, x []float32, weight, tolerance float64) error {
	d.x, d.schedule = x, newSchedule(weight)
	copy(d.a, d.Subgradient)
	vec.Blend(d.ahead, 1, x, float32(-weight), d.a, 0, x)
	for n := 1; n <= mostIterations; n++ {
		d.measuring = n&(n-1) == 0
		if err := d.EachPart(ctx, d.iterateTask); err != nil {
			return err
		}
		d.ahead, d.next, d.schedule = d.next, d.ahead, d.schedule.next()
		if d.measuring && n > 1 && !(math.Sqrt(floats.Sum(d.changes)/float64(len(x))) > tolerance) {
			return nil
		}
	}
	return ErrNotConverged
}

func (d *Denoiser) iterate(worker, part int) error {
	w, weight := d.Open(worker, part, d.ahead), float32(d.schedule.weight)
	d.duals[part].Ascend(w, 1, d.schedule.dualStep())
	d.duals[part].AddAdjoint(&w.Sum, 1)
	total, n, change := w.Total(), w.Pixels.Dx(), 0.0
	next, ahead := d.schedule.shares()
	for row := range w.Pixels.Rows {
		subgradient, a := total.Run(row, n), d.Run(d.a, row, n)
		vec.Blend(d.Run(d.next, row, n), 1, d.Run(d.x, row, n), -weight*(1-ahead), a, -weight*ahead, subgradient)
		vec.Blend(a, 1-next, a, next, subgradient, 0, subgradient)
		if old := d.Run(d.Subgradient, row, n); d.measuring {
			vec.Blend(old, 1, subgradient, -1, old, 0, old)
			change += float64(vec.Dot(old, old))
			copy(old, subgradient)
		}
	}
	d.changes[part] = change
	return nil
}
