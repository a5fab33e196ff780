package proximal

import (
	"context"
	"math"
	"slices"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/scene"
	"example.com/carom/internal/vec"
)

// modeTolerance is the most that the mode may move, in posterior standard
// deviations and root mean square, over the last third of the iterations.
const modeTolerance = 1e-3

// A modeSolver takes Chambolle-Pock steps with both terms in the dual. The
// observations' dual r is needed only as z = Hᵀr.
type modeSolver struct {
	*scene.Field
	*dual
	x, ahead, next, z         []float32
	tau, misfitStep, dualStep float32
}

// Mode returns the frame of the posterior mode, in the user's units, and the
// number of iterations. If env runs late it returns early, with converged false.
func Mode(
	ctx context.Context, env engine.Env, s *scene.Scene, w scene.Weights,
) (mode []float64, iterations int, converged bool, err error) {
	surrogate := scene.NewSurrogate(s, w, env.Scheduler)
	f := scene.NewField(s, w, math.Sqrt(surrogate.Variance), env.Scheduler)
	m := &modeSolver{Field: f, dual: newDual(s.Grid, f.Parts, env.Scheduler), x: f.Filled()}
	if err := f.Descend(ctx, env, surrogate, m.x); err != nil {
		return nil, 0, false, err
	}
	m.ahead, m.next, m.z = slices.Clone(m.x), make([]float32, len(m.x)), make([]float32, len(m.x))
	// The steps must keep τ·(s₁‖H‖² + s₂·α‖D‖²) below 1, and each dual gets half.
	m.tau = 0.02 / max(f.Weight, 0.1)
	m.misfitStep, m.dualStep = 0.499/(m.tau*float32(s.Gain*s.Gain)), 0.499/(m.tau*f.Weight*differenceNorm)

	before, iterate := slices.Clone(m.x), m.iterate
	for check := 64; !converged && iterations < mostIterations && !env.Late(); {
		if err := env.Scheduler.Run(ctx, len(f.Parts), iterate); err != nil {
			return nil, 0, false, err
		}
		m.ahead, m.next = m.next, m.ahead
		iterations++
		if iterations == check {
			converged, check = distance(before, m.x) < modeTolerance, check*3/2
			copy(before, m.x)
		}
	}
	mode = make([]float64, s.Framed())
	s.Crop(mode, m.x, f.Scale)
	return mode, iterations, converged, nil
}

func distance(a, b []float32) float64 {
	squares := 0.0
	for i, x := range a {
		squares += float64((x - b[i]) * (x - b[i]))
	}
	return math.Sqrt(squares / float64(len(a)))
}

func (m *modeSolver) iterate(worker, part int) error {
	r, keep := m.Parts[part], 1/(1+m.misfitStep/m.Precision)
	slope := m.Slope(worker, part, m.ahead)
	m.ascend(worker, part, m.ahead, m.dualStep)
	for i := range r.Dy() {
		z := m.Row(m.z, r, i)
		vec.Blend(z, keep, z, keep*m.misfitStep, slope.Plus.Row(i, len(z)), -keep*m.misfitStep, slope.Minus.Row(i, len(z)))
		copy(slope.Plus.Row(i, len(z)), z)
	}
	vec.Diverge(slope.Plus, vec.SizeOf(r), 1, slope.Plus, 0, slope.Plus, m.Weight, m.flows[part].Corner(r.Sub(scene.Terms(r).Min)))
	for i := range r.Dy() {
		x, pull := m.Row(m.x, r, i), slope.Plus.Row(i, r.Dx())
		vec.Blend(m.Row(m.next, r, i), 1, x, -2*m.tau, pull, 0, pull)
		vec.Blend(x, 1, x, -m.tau, pull, 0, pull)
	}
	return nil
}
