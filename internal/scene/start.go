package scene

import (
	"context"
	"image"
	"math"
	"slices"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/vec"
)

// Filled returns the observations, in the field's units, spread outward into the
// pixels that have none.
func (f *Field) Filled() []float32 {
	x := make([]float32, f.Pixels())
	vec.Narrow(x, f.Observed, f.Centre, 1/f.Unit)
	const unseen, queued, known = 0, 1, 2
	state, bounds := make([]uint8, len(x)), f.Bounds()
	for at, seen := range f.Seen {
		state[at] = known * uint8(seen)
	}
	neighbours := func(at int, visit func(int)) {
		for _, step := range [...]image.Point{{X: 1}, {X: -1}, {Y: 1}, {Y: -1}} {
			if p := step.Add(image.Pt(at%bounds.Max.X, at/bounds.Max.X)); p.In(bounds) {
				visit(f.Index(p))
			}
		}
	}
	var front []int
	enqueue := func(at int) {
		if state[at] == unseen {
			state[at], front = queued, append(front, at)
		}
	}
	for at := range state {
		if state[at] == unseen {
			neighbours(at, func(other int) {
				if state[other] == known {
					enqueue(at)
				}
			})
		}
	}
	for ; len(front) > 0; front = front[1:] {
		var sum, count float32
		neighbours(front[0], func(other int) {
			if enqueue(other); state[other] == known {
				sum, count = sum+x[other], count+1
			}
		})
		x[front[0]], state[front[0]] = sum/count, known
	}
	return x
}

// Descend moves x to about the posterior mean: the minimum of the energy with
// TV's kinks rounded to the surrogate's curvature. The surrogate's precision then
// bounds the Hessian, so Nesterov's method can take whole preconditioned steps.
func (f *Field) Descend(ctx context.Context, env engine.Env, g *Surrogate, x []float32) error {
	const mostSteps = 200
	const tolerance = 0.01 // of a step, in posterior standard deviations
	rounding := float64(f.Weight) / (g.Curvature * f.Unit * f.Unit)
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

// start returns a point that resembles a posterior draw, in the field's units.
func (f *Field) start(ctx context.Context, env engine.Env, g *Surrogate) ([]float32, error) {
	if env.Resuming {
		return make([]float32, f.Pixels()), nil
	}
	x := f.Filled()
	if err := f.Descend(ctx, env, g, x); err != nil {
		return nil, err
	}
	// The steps shrink, so that the last leave little bias.
	s := f.NewShaker(env.Key, g)
	g.UseRoot(f.Unit)
	for step := 1.0; step > 0.03 && (step == 1 || !env.Late()); step /= 1 + 0.4*step {
		if err := s.Shake(ctx, x, step); err != nil {
			return nil, err
		}
	}
	return x, nil
}
