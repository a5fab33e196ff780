package factorgraph

import (
	"context"
	"fmt"
	"math"

	"example.com/carom/internal/engine"
)

// Place implements engine.Walker.
func (t *tiling) Place(ctx context.Context, x []float64) (float64, error) {
	return t.point.moveTo(ctx, x)
}

// Reach implements engine.Walker.
func (t *tiling) Reach(variable int) float64 { return t.reach[variable] }

// Ranges implements engine.Walker.
func (t *tiling) Ranges() []engine.Range { return t.path.Ranges }

// Walk implements engine.Walker.
func (t *tiling) Walk(variable int, step, allowance float64) (bool, error) {
	m := t.point.propose(int32(variable), step)
	if math.IsNaN(m.rise) {
		return false, fmt.Errorf("%s is NaN where variable %d is %v", t.describeLinks(t.linksOf(m.variable)), variable, m.to)
	}
	if m.rise > allowance {
		return false, nil
	}
	t.point.accept(m)
	return true, nil
}
