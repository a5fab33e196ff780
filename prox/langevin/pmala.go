package langevin

import (
	"cmp"
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/parallel"
)

const (
	bestAcceptance = 0.574
	tuningSteps    = 600
)

// adjusted is pMALA's step.
type adjusted[F engine.Real] struct {
	p     *process[F]
	tries int // of steps that were tuned

	// gradient and energy are those of x, if known is set.
	known                         bool
	energy                        float64
	gradient, next, ahead, offset []F
	asymmetries                   []float64 // by chunk
}

func newAdjusted[F engine.Real](p *process[F]) stepper {
	return &adjusted[F]{
		p: p, gradient: p.vector(), next: p.vector(), ahead: p.vector(), offset: p.vector(),
		asymmetries: make([]float64, parallel.Chunks(len(p.x))),
	}
}

func (s *adjusted[F]) tuned() bool { return !s.p.tune || s.tries >= tuningSteps }

func (s *adjusted[F]) sync(c *codec.Codec) {
	codec.Natural(c, &s.tries)
	c.Float(&s.p.step)
	s.known = s.known && !c.Reading()
}

// evaluate returns the exact energy at x, and if that is finite, sets the gradient.
func (s *adjusted[F]) evaluate(ctx context.Context, gradient, x []F) (float64, error) {
	p := s.p
	energy, err := p.potential.Energy(ctx, x, engine.Envelope{})
	if err != nil || math.IsNaN(energy-energy) {
		return math.Inf(1), err
	}
	p.work.Gradients++
	return energy, p.potential.Move(ctx, gradient, 0, x, 0, x, 1, engine.Envelope{Lambda: cmp.Or(p.lambda, p.step), Cold: true})
}

func (s *adjusted[F]) step(ctx context.Context, warming bool) (err error) {
	p := s.p
	if !s.known {
		if s.energy, err = s.evaluate(ctx, s.gradient, p.x); err == nil && math.IsInf(s.energy, 1) {
			err = errors.New("pMALA must start where the energy is finite")
		}
		s.known = err == nil
		if err != nil {
			return err
		}
	}
	chance, energy, err := s.propose(ctx)
	if err != nil {
		return err
	}
	if p.stepKey().Child(1).Float64() < chance {
		p.x, s.next, s.gradient, s.ahead, s.energy = s.next, p.x, s.ahead, s.gradient, energy
		p.work.Events++
	} else {
		p.work.Rejections++
	}
	if warming && !s.tuned() {
		s.tries++
		p.step *= math.Exp((chance - bestAcceptance) * min(1, 30/float64(s.tries)))
		s.known = p.lambda != 0 // otherwise λ has changed with the step
	}
	return nil
}

// propose sets next and ahead, and returns the chance of accepting them.
func (s *adjusted[F]) propose(ctx context.Context) (chance, energy float64, err error) {
	p := s.p
	err = p.each(ctx, func(worker int, c chunk) {
		p.normals(worker, c, s.next, p.stepKey().Child(0))
		blend(c, s.next, 1, p.x, -p.step, s.gradient, math.Sqrt(2*p.step), s.next)
	})
	if err != nil {
		return 0, 0, err
	}
	if energy, err = s.evaluate(ctx, s.ahead, s.next); err != nil || math.IsInf(energy, 1) {
		return 0, 0, err
	}
	// log q(x|y) − log q(y|x) = (g + g′)·((y − x)/2 + δ(g − g′)/4), free of the two large squares.
	err = p.each(ctx, func(_ int, c chunk) {
		blend(c, s.offset, 0.5, s.next, -0.5, p.x, 0, p.x)
		blend(c, s.offset, 1, s.offset, p.step/4, s.gradient, -p.step/4, s.ahead)
		s.asymmetries[c.index] = dot(c, s.offset, s.gradient) + dot(c, s.offset, s.ahead)
	})
	chance = math.Exp(min(0, s.energy-energy+floats.Sum(s.asymmetries)))
	if math.IsNaN(chance) {
		return 0, 0, errors.Join(err, errors.New("the gradient is NaN where the energy is finite"))
	}
	return chance, energy, err
}
