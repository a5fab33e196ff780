package precondition

import (
	"context"
	"math"
	"slices"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
)

// stationary is the approximation by a Surrogate, for a posterior whose weights are the same everywhere.
type stationary struct {
	*energy.Field
	g *Surrogate
	// finer serves the control, which is too small a share of a draw for its work to matter, and would leave many workers idle.
	finer *energy.Field
}

func (s stationary) descend(ctx context.Context, env engine.Env, x []float32) error {
	if s.Start != nil {
		return nil
	}
	return s.g.Descend(ctx, env, s.Weighted(), x)
}

func (s stationary) initialDraw(ctx context.Context, env engine.Env, x []float32) error {
	ula := NewULA(s.Weighted(), s.g, env.Key)
	s.g.UseRoot(s.Unit)
	// The steps shrink, so that the last leave little bias.
	for step := 1.0; step > 0.03 && (step == 1 || !env.Late()); step /= 1 + 0.4*step {
		if err := ula.Step(ctx, x, step); err != nil {
			return err
		}
	}
	s.g.fitDraw(s.Field, x)
	return nil
}

func (s stationary) sync(c *codec.Codec) { s.g.sync(c) }

func (stationary) hurryIf(func() bool) {}

// A stationaryControl applies the surrogate's covariance by transforms.
type stationaryControl struct {
	g        *Surrogate
	finer    *energy.Field
	diagonal []float64
}

func (s stationary) newControl() controller { return &stationaryControl{g: s.g, finer: s.finer} }

func (s *stationaryControl) begin() {
	s.g.UseCovariance(s.finer.Unit)
	s.diagonal = []float64{s.g.Variance}
}

func (s *stationaryControl) sync(c *codec.Codec, _ int) {
	if c.Reading() {
		s.begin()
	}
}

func (s *stationaryControl) covariance() []float64 { return s.diagonal }

func (*stationaryControl) complete(context.Context, *engine.Draw, int) error { return nil }

func (s *stationaryControl) control(ctx context.Context, x []float32, _ int) (vec.Patch, error) {
	if err := s.finer.Gradient(ctx, s.g.Image(), x, nil); err != nil {
		return vec.Patch{}, err
	}
	return s.g.Image(), s.g.Apply(ctx)
}

// Descend moves x to about the posterior mean: the minimum of the energy with
// the prior's kinks rounded to the surrogate's curvature. The surrogate's precision then
// bounds the Hessian, so Nesterov's method can take whole preconditioned steps.
func (g *Surrogate) Descend(ctx context.Context, env engine.Env, f energy.Weighted, x []float32) error {
	const mostSteps = 200
	const tolerance = 0.01 // of a step, in posterior standard deviations
	var softness []float32
	for _, n := range g.norms {
		softness = append(softness, float32(math.Pow(n.rounding(f.Unit), 2)))
	}
	ahead, correction, cols := slices.Clone(x), g.Image(), f.Cols.Pixels
	g.UseCovariance(f.Unit)
	for n := 0; n < mostSteps && (n == 0 || !env.Late()); n++ {
		if err := f.Gradient(ctx, correction, ahead, softness); err != nil {
			return err
		}
		if err := g.Apply(ctx); err != nil {
			return err
		}
		moved := 0.0
		for row := range f.Bounds().Rows {
			here, next, step := f.Run(x, row, cols), f.Run(ahead, row, cols), correction.Run(row, cols)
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
