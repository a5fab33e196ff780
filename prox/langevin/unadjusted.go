package langevin

import (
	"context"
	"math"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
)

// fixed is part of a stepper that has nothing to tune.
type fixed struct{}

func (fixed) tuned() bool       { return true }
func (fixed) sync(*codec.Codec) {}

// overdamped is MY-ULA's step.
type overdamped[F engine.Real] struct {
	fixed
	p           *process[F]
	next, noise []F
}

func newOverdamped[F engine.Real](p *process[F]) stepper {
	return &overdamped[F]{p: p, next: p.vector(), noise: p.vector()}
}

func (s *overdamped[F]) step(ctx context.Context, _ bool) error {
	p := s.p
	if err := p.each(ctx, func(worker int, c chunk) { p.normals(worker, c, s.noise, p.stepKey()) }); err != nil {
		return err
	}
	p.x, s.next = s.next, p.x
	return p.move(ctx, p.x, 1, s.next, math.Sqrt(2*p.step), s.noise, -p.step)
}

// underdamped is MY-UULA's step. It solves
//
//	dx = ξv dt,   dv = −∇U dt − γξv dt + √(2γ) dW
//
// exactly, but for holding ∇U at its first value.
type underdamped[F engine.Real] struct {
	fixed
	p                          *process[F]
	v, gradient, first, second []F

	glide, keep    float64 // what v adds to x, and to itself
	pushX, pushV   float64 // what −∇U adds
	noiseX, noiseV float64
	sharedX        float64 // what x takes of v's noise
}

func newUnderdamped[F engine.Real](p *process[F]) stepper {
	const friction = 2
	s := &underdamped[F]{p: p, v: p.vector(), gradient: p.vector(), first: p.vector(), second: p.vector()}
	damping := friction * p.lipschitz
	loss := -math.Expm1(-damping * p.step)
	s.glide, s.keep = loss/friction, 1-loss
	s.pushX, s.pushV = (p.step-loss/damping)/friction, loss/damping
	s.noiseV = math.Sqrt(loss * (2 - loss) / p.lipschitz)
	s.sharedX = loss * loss / damping / s.noiseV
	varianceX := (2*p.step - loss*(2+loss)/damping) / friction
	s.noiseX = math.Sqrt(max(0, varianceX-s.sharedX*s.sharedX))
	return s
}

func (s *underdamped[F]) step(ctx context.Context, _ bool) error {
	p := s.p
	if err := p.move(ctx, s.gradient, 0, p.x, 0, p.x, 1); err != nil {
		return err
	}
	return p.each(ctx, func(worker int, c chunk) {
		p.normals(worker, c, s.first, p.stepKey().Child(0))
		p.normals(worker, c, s.second, p.stepKey().Child(1))
		blend(c, s.second, s.noiseX, s.second, s.sharedX, s.first, -s.pushX, s.gradient)
		blend(c, p.x, 1, p.x, s.glide, s.v, 1, s.second)
		blend(c, s.v, s.keep, s.v, -s.pushV, s.gradient, s.noiseV, s.first)
	})
}

func (s *underdamped[F]) sync(c *codec.Codec) { syncVector(c, s.v) }
