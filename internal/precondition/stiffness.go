package precondition

import (
	"context"
	"math"
	"slices"
)

// Stiffness returns about the greatest curvature of the likelihood, near the mean and for pixels that count in
// their speeds. It takes the power method, and is for an energy that has walls.
func (p *Posterior) Stiffness(ctx context.Context) (curvature float64, _ error) {
	const turns = 12
	l := p.fit.(*Local)
	direction, product := slices.Clone(p.Speeds), p.Patch(l.work)
	for range turns {
		err := p.EachPart(ctx, func(worker, part int) error {
			w := p.Open(worker, part, direction)
			for k, q := range l.quadratics {
				if k != p.Kinked() {
					q.AddProduct(w, 1)
				}
			}
			w.Store(product)
			return nil
		})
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
