package factorgraph

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize"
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
func (p *point) descend(ctx context.Context) error {
	best, least := slices.Clone(p.x), math.Inf(1)
	energy := func(x []float64) float64 {
		for i, v := range p.variables {
			if !(v.low < x[i] && x[i] < v.high) {
				return math.Inf(1)
			}
		}
		value, err := p.moveTo(ctx, x)
		if err != nil {
			return math.Inf(1)
		}
		if value < least {
			least = value
			copy(best, x)
		}
		return value
	}
	problem := optimize.Problem{Func: energy, Grad: func(grad, x []float64) {
		clear(grad)
		if !math.IsInf(energy(x), 1) {
			p.gradient(grad, func(*node) bool { return true })
		}
	}}
	settings := &optimize.Settings{FuncEvaluations: 500, Converger: &optimize.FunctionConverge{Absolute: 1e-3, Iterations: 3}}
	_, _ = optimize.Minimize(problem, best, settings, &optimize.LBFGS{Linesearcher: &optimize.Backtracking{}})
	_, err := p.moveTo(ctx, best)
	return err
}
