package precondition

import (
	"context"
	"math"
	"slices"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/pixel/energy"
)

// Stiffness returns about the greatest curvature of the likelihood, near the mean and for pixels that count in
// their speeds. It takes the power method, and is for an energy that has walls.
func (p *Posterior) Stiffness(ctx context.Context, env engine.Env) (curvature float64, _ error) {
	const turns, fewestTurns = 12, 3
	l := p.fit.(*Local)
	direction := slices.Clone(p.Speeds)
	for turn := 0; turn < turns && (turn < fewestTurns || !env.Late()); turn++ {
		err := p.Evaluate(ctx, l.work, direction, func(w *energy.Window, c float32) {
			for k, q := range l.quadratics {
				if k != p.Kinked() {
					q.AddProduct(w, c)
				}
			}
		}, 1)
		if err != nil {
			return 0, err
		}
		var before, after float64
		for at, speed := range p.Speeds {
			before += math.Pow(float64(direction[at]/speed), 2)
			after += math.Pow(float64(l.work[at]*speed), 2)
		}
		curvature = math.Sqrt(after / before)
		for at, speed := range p.Speeds {
			direction[at] = l.work[at] * speed * speed / float32(curvature)
		}
	}
	return curvature, nil
}
