package factorgraph

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize"

	"example.com/carom/internal/engine"
)

// gradient sets dst to the gradient of the kept factors, at the point.
func (p *point) gradient(dst []float64, keep func(*node) bool) {
	clear(dst)
	for f := range p.nodes {
		if n := &p.nodes[f]; keep(n) {
			grad := (*p.scratch.Of(0))[:n.end-n.first]
			n.Gradient(grad, p.inputs[n.first:n.end])
			for k, g := range grad {
				for _, t := range p.termsOf(n.first + int32(k)) {
					dst[t.variable] += g * t.weight
				}
			}
		}
	}
}

// descend moves the point toward the mode, as far as L-BFGS gets. A kink or a wall
// may stop it short, which costs time but never exactness.
//
// It drives the method itself, since optimize.Minimize would call the factors on a
// goroutine from which no panic reaches the caller.
func (p *point) descend(ctx context.Context, env engine.Env) error {
	const mostEvaluations = 1000
	best := slices.Clone(p.x)
	at := &optimize.Location{X: slices.Clone(p.x), Gradient: make([]float64, len(p.x))}
	p.fill(ctx, at, optimize.FuncEvaluation|optimize.GradEvaluation)
	least := at.F
	method := optimize.LinesearchMethod{NextDirectioner: &optimize.LBFGS{Store: 15}, Linesearcher: &optimize.Backtracking{}}
	converger := optimize.FunctionConverge{Absolute: 1e-3, Iterations: 3}
	converger.Init(len(p.x))
	operation, stuck := method.Init(at)
	for n := 0; n < mostEvaluations && stuck == nil && ctx.Err() == nil && !env.Late(); n++ {
		if operation != optimize.MajorIteration {
			p.fill(ctx, at, operation)
		} else if converger.Converged(at) != optimize.NotTerminated {
			break
		}
		if at.F < least {
			least = at.F
			copy(best, at.X)
		}
		operation, stuck = method.Iterate(at)
	}
	_, err := p.moveTo(ctx, best)
	return err
}

// fill sets a location's energy, which is infinite where the point cannot go, and its gradient if that is asked for.
func (p *point) fill(ctx context.Context, at *optimize.Location, operation optimize.Operation) {
	at.F = math.Inf(1)
	for i, v := range p.variables {
		if !(v.low < at.X[i] && at.X[i] < v.high) {
			return
		}
	}
	energy, err := p.moveTo(ctx, at.X)
	if err != nil {
		return
	}
	at.F = energy
	if operation&optimize.GradEvaluation != 0 {
		p.gradient(at.Gradient, func(*node) bool { return true })
	}
}
