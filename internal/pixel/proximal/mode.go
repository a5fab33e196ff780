package proximal

import (
	"cmp"
	"context"
	"math"
	"slices"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/precondition"
)

// modeTolerance is the most that the mode may move, in posterior standard
// deviations and root mean square, over the last third of the iterations.
const modeTolerance = 1e-3

// A modeSolver takes Chambolle-Pock steps with every term in the dual.
type modeSolver struct {
	*energy.Field
	terms          []dualTerm
	x, ahead, next []float32
	tau            float32
}

type dualTerm struct {
	duals        []energy.Dual // by part
	weight, step float32
}

func newModeSolver(f *energy.Field, x []float32) *modeSolver {
	m := &modeSolver{Field: f, x: x, ahead: slices.Clone(x), next: make([]float32, len(x))}
	m.tau = 0.02 / max(float32(f.Limits().Weight*f.Unit), 0.1)
	if f.Positive { // bright pixels are far wider than the unit
		m.tau *= 20
	}
	for k, term := range f.Terms {
		weight := float32(cmp.Or(term.Limits().Weight*f.Unit, 1))
		// The steps must keep τ·Σ weight·step below 1.
		m.terms = append(m.terms, dualTerm{dualsOf(f, k), weight, 0.998 / float32(len(f.Terms)) / (m.tau * weight)})
	}
	return m
}

// Mode returns the frame of the posterior mode, in the user's units, and the
// number of iterations. If env runs late it returns early, with converged false.
func Mode(ctx context.Context, env engine.Env, e *energy.Energy) (mode []float64, iterations int, converged bool, err error) {
	f, x, err := precondition.NearMean(ctx, env, e)
	if err != nil {
		return nil, 0, false, err
	}
	m := newModeSolver(f, x)
	before, iterate := slices.Clone(m.x), m.iterate
	for check := 64; !converged && iterations < mostIterations && !env.Late(); {
		if err := f.EachPart(ctx, iterate); err != nil {
			return nil, 0, false, err
		}
		m.ahead, m.next = m.next, m.ahead
		iterations++
		if iterations == check {
			converged, check = m.movedSince(before) < modeTolerance, check*3/2
			copy(before, m.x)
		}
	}
	mode = make([]float64, e.Framed())
	e.Crop(mode, m.x, f.Scale)
	return mode, iterations, converged, nil
}

func (m *modeSolver) movedSince(before []float32) float64 {
	squares := 0.0
	for i, x := range m.x {
		square := float64((x - before[i]) * (x - before[i]))
		if m.Positive { // a variance then grows with the value
			square /= 1 + 10*float64(x)
		}
		squares += square
	}
	return math.Sqrt(squares / float64(len(before)))
}

func (m *modeSolver) iterate(worker, part int) error {
	w := m.Open(worker, part, m.ahead)
	for _, term := range m.terms {
		term.duals[part].Ascend(w, 1, term.step)
		term.duals[part].AddAdjoint(&w.Sum, term.weight)
	}
	total, n := w.Total(), w.Pixels.Dx()
	for row := range w.Pixels.Rows {
		x, adjoint := m.Run(m.x, row, n), total.Run(row, n)
		if m.Positive {
			m.project(m.Run(m.next, row, n), x, adjoint)
			continue
		}
		vec.Blend(m.Run(m.next, row, n), 1, x, -2*m.tau, adjoint, 0, adjoint)
		vec.Blend(x, 1, x, -m.tau, adjoint, 0, adjoint)
	}
	return nil
}

// project is a row's step under walls.
func (m *modeSolver) project(next, x, adjoint []float32) {
	for j, before := range x {
		x[j] = max(0, before-m.tau*adjoint[j])
		next[j] = 2*x[j] - before
	}
}
