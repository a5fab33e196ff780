package proximal

import (
	"context"
	"errors"
	"image"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/scene"
	"example.com/carom/internal/vec"
)

// A schedule is the steps of the accelerated Chambolle-Pock method for
// ‖u − x‖²/2 + weight·TV(u). With u = x − weight·a, one iteration is
//
//	p ← project(p + dualStep·Dū)     a′ = (a + τ·Dᵀp)/(1 + τ)     ā = a′ + θ(a′ − a)
type schedule struct{ tau, weight float64 }

// newSchedule starts with a long primal step, which serves best when few iterations are needed.
func newSchedule(weight float64) schedule { return schedule{2, weight} }

func (s schedule) dualStep() float32 { return float32(1 / (differenceNorm * s.tau * s.weight)) }

func (s schedule) theta() float64 { return 1 / math.Sqrt(1+s.tau) }

// shares returns the part of Dᵀp in a′, and in ā. The rest is a's.
func (s schedule) shares() (next, ahead float32) {
	share := s.tau / (1 + s.tau)
	return float32(share), float32((1 + s.theta()) * share)
}

func (s schedule) next() schedule { return schedule{s.tau * s.theta(), s.weight} }

const mostIterations = 1 << 17

// ErrNotConverged means that float32 cannot reach the tolerance.
var ErrNotConverged = errors.New("the TV prox did not converge: use a smaller λ, or a larger tolerance")

// A Denoiser finds TV's proximal operator, which is x − weight·Dᵀp. Each call starts
// from the last one's p.
type Denoiser struct {
	*dual
	scheduler *parallel.Scheduler
	// Pull is Dᵀp.
	Pull           []float32
	a, ahead, next []float32
	changes        []float64 // by part

	x           []float32
	schedule    schedule
	measuring   bool
	iterateTask parallel.Task
}

// NewDenoiser returns a denoiser that works in the given parts of a grid.
func NewDenoiser(grid scene.Grid, parts []image.Rectangle, scheduler *parallel.Scheduler) *Denoiser {
	plane := func() []float32 { return make([]float32, grid.Pixels()) }
	d := &Denoiser{
		dual:      newDual(grid, parts, scheduler),
		scheduler: scheduler,
		Pull:      plane(),
		a:         plane(),
		ahead:     plane(),
		next:      plane(),
		changes:   make([]float64, len(parts)),
	}
	d.iterateTask = d.iterate
	return d
}

// Forget makes the next call start cold.
func (d *Denoiser) Forget() {
	d.dual.clear()
	clear(d.Pull)
}

// Sync saves or restores the warm start.
func (d *Denoiser) Sync(c *codec.Codec) {
	d.dual.sync(c)
	c.Singles(d.Pull)
}

// Solve sets Pull. It stops once that has moved by less than tolerance, in root
// mean square, over the last half of the iterations. Its error falls as one over
// their number, so that is about the error too.
func (d *Denoiser) Solve(ctx context.Context, x []float32, weight, tolerance float64) error {
	d.x, d.schedule = x, newSchedule(weight)
	copy(d.a, d.Pull)
	vec.Blend(d.ahead, 1, x, float32(-weight), d.a, 0, x)
	for n := 1; n <= mostIterations; n++ {
		d.measuring = n&(n-1) == 0
		if err := d.scheduler.Run(ctx, len(d.parts), d.iterateTask); err != nil {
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
	r, weight := d.parts[part], float32(d.schedule.weight)
	next, ahead := d.schedule.shares()
	pulls, change := d.ascend(worker, part, d.ahead, d.schedule.dualStep()), 0.0
	for i := range r.Dy() {
		pull, a := pulls.Row(i, r.Dx()), d.grid.Row(d.a, r, i)
		vec.Blend(d.grid.Row(d.next, r, i), 1, d.grid.Row(d.x, r, i), -weight*(1-ahead), a, -weight*ahead, pull)
		vec.Blend(a, 1-next, a, next, pull, 0, pull)
		if old := d.grid.Row(d.Pull, r, i); d.measuring {
			vec.Blend(old, 1, pull, -1, old, 0, old)
			change += float64(vec.Dot(old, old))
			copy(old, pull)
		}
	}
	d.changes[part] = change
	return nil
}
