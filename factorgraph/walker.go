package factorgraph

import (
	"context"
	"fmt"
	"math"
)

// Place implements engine.Walker.
func (t *tiling) Place(ctx context.Context, x []float64) (float64, error) {
	return t.point.moveTo(ctx, x)
}

// Reach implements engine.Walker.
func (t *tiling) Reach(variable int) float64 { return t.reach[variable] }

// Walk implements engine.Walker.
func (t *tiling) Walk(variable int, step, allowance float64) (bool, error) {
	p, v, i := t.point, &t.variables[variable], int32(variable)
	to := p.x[i] + step
	if v.circular {
		to = wrapAngle(to)
		step = to - p.x[i]
	}
	if to <= v.low || to >= v.high {
		return false, nil
	}
	rise := p.local(0, i, step) - p.local(0, i, 0)
	if math.IsNaN(rise) {
		return false, fmt.Errorf("%s is NaN where variable %d is %v", t.describeLinks(t.linksOf(i)), i, to)
	}
	if rise > allowance {
		return false, nil
	}
	p.x[i] = to
	for _, l := range t.linksOf(i) {
		p.inputs[l.input] += l.weight * step
	}
	return true, nil
}
