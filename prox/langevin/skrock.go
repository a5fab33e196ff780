package langevin

import (
	"context"
	"math"

	"example.com/carom/internal/engine"
)

const (
	// damping is SK-ROCK's η.
	damping    = 0.05
	mostStages = 1000
	// stepShare is the least default step over the posterior variance. It leaves the standard deviations about 1% short.
	stepShare = 0.6
)

// longestStep returns the stable limit of δ·L.
func longestStep(stages int) float64 {
	s := float64(stages) - 0.5
	return s*s*(2-4*damping/3) - 1.5
}

// chooseStages fills in whichever of the stages and the step is zero.
func chooseStages(stages int, step, lipschitz, variance float64) (int, float64) {
	switch {
	case stages > 0 && step > 0:
		return stages, step
	case stages > 0:
		return stages, longestStep(stages) / lipschitz
	case step == 0 && variance == 0:
		return 10, longestStep(10) / lipschitz / 2
	}
	chosen := step > 0
	if !chosen {
		step = stepShare * variance
	}
	for stages = 2; stages < mostStages && longestStep(stages) < step*lipschitz; stages++ {
	}
	if !chosen {
		step = min(1.2*step, longestStep(stages)/lipschitz) // the last stage is paid for, so it is used
	}
	return stages, step
}

// stabilised is SK-ROCK's step: a recurrence of Chebyshev polynomials T, at ω₀.
type stabilised[F engine.Real] struct {
	fixed
	p              *process[F]
	older, spare   []F
	stages, length float64
	omega0, omega1 float64
	angle          float64 // T_j(ω₀) = cosh(j·angle)
}

func newStabilised[F engine.Real](p *process[F]) stepper {
	s := &stabilised[F]{p: p, older: p.vector(), spare: p.vector()}
	s.setStages(float64(p.stages), p.step)
	return s
}

func (s *stabilised[F]) setStages(stages, length float64) {
	s.stages, s.length, s.omega0 = stages, length, 1+damping/(stages*stages)
	s.angle = math.Acosh(s.omega0)
	s.omega1 = math.Sinh(s.angle) / (stages * math.Tanh(stages*s.angle)) // T_s/T_s′
}

func (s *stabilised[F]) step(ctx context.Context, _ bool) error {
	p, probe, noise := s.p, s.older, s.spare
	kick := s.stages * s.omega1 * math.Sqrt(2*s.length)
	err := p.each(ctx, func(worker int, c chunk) {
		p.normals(worker, c, noise, p.stepKey())
		blend(c, probe, 1, p.x, kick/2, noise, 0, noise)
	})
	if err != nil {
		return err
	}
	// The noise is (probe − x)/(kick/2), so the first stage can overwrite it.
	share := float64(F(2 / s.omega0))
	if err := p.move(ctx, noise, share, probe, 1-share, p.x, -s.omega1/s.omega0*s.length); err != nil {
		return err
	}
	s.older, p.x, s.spare = p.x, noise, probe
	for j := 2.0; j <= s.stages; j++ {
		ratio := 2 * math.Cosh((j-1)*s.angle) / math.Cosh(j*s.angle)
		// Rounded apart, the two weights would not sum to 1, and x would drift.
		ahead := float64(F(s.omega0 * ratio))
		if err := p.move(ctx, s.spare, ahead, p.x, 1-ahead, s.older, -s.omega1*ratio*s.length); err != nil {
			return err
		}
		s.older, p.x, s.spare = p.x, s.spare, s.older
	}
	return nil
}
