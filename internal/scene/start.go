package scene

import (
	"context"
	"math"
	"slices"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/vec"
)

// rounding returns the length over which TV's kinks must be rounded to have the surrogate's curvature.
func (f *Field) rounding(g *Surrogate) float64 {
	return float64(f.Weight) / (g.Curvature * f.Unit * f.Unit)
}

// Descend moves x to about the posterior mean: the minimum of the energy with
// TV's kinks rounded to the surrogate's curvature. The surrogate's precision then
// bounds the Hessian, so Nesterov's method can take whole preconditioned steps.
func (f *Field) Descend(ctx context.Context, env engine.Env, g *Surrogate, x []float32) error {
	const mostSteps = 200
	const tolerance = 0.01 // of a step, in posterior standard deviations
	rounding := f.rounding(g)
	ahead, correction, cols := slices.Clone(x), g.Image(), f.Cols.Pixels
	g.UseCovariance(f.Unit)
	for n := 0; n < mostSteps && (n == 0 || !env.Late()); n++ {
		if err := f.Gradient(ctx, correction, ahead, float32(rounding*rounding)); err != nil {
			return err
		}
		if err := g.Apply(ctx); err != nil {
			return err
		}
		moved := 0.0
		for i := range f.Rows.Pixels {
			here, next, step := x[i*cols:][:cols], ahead[i*cols:][:cols], correction.Row(i, cols)
			vec.Blend(step, 1, next, -1, step, -1, here)
			vec.Blend(here, 1, here, 1, step, 0, step)
			vec.Blend(next, 1, here, float32(n)/float32(n+3), step, 0, step)
			moved += float64(vec.Dot(step, step))
		}
		if f.Unit*math.Sqrt(moved/float64(len(x))/g.Variance) < tolerance {
			break
		}
	}
	return nil
}

// scatter moves x from about the posterior mean to something like a draw.
func (f *Field) scatter(ctx context.Context, env engine.Env, g *Surrogate, x []float32) error {
	s := f.NewShaker(env.Key, g)
	g.UseRoot(f.Unit)
	// The steps shrink, so that the last leave little bias.
	for step := 1.0; step > 0.03 && (step == 1 || !env.Late()); step /= 1 + 0.4*step {
		if err := s.Shake(ctx, x, step); err != nil {
			return err
		}
	}
	return nil
}
