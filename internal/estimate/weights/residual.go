package weights

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/forward"
	"example.com/carom/internal/pixel/likelihood"
	"example.com/carom/internal/pixel/precondition"
)

// LeastResidual returns the root mean square of what no picture above zero can explain, if that is clearly
// above sigma, and otherwise zero. Without walls, a PSF that is a little wrong is made up for by ringing. With them
// it leaves residuals, and a σ below those would make the posterior wrong and very stiff.
//
// It takes Lee and Seung's multiplicative steps, with Nesterov's momentum, until the residuals are small or have stopped falling.
func LeastResidual(ctx context.Context, env engine.Env, m *forward.Model, sigma float64) (_ float64, complete bool, _ error) {
	const (
		mostSteps, clearly = 400, 1.5
		stalled            = 0.98 // of the residuals, over the last third of the steps
	)
	m = aboveZero(m)
	f := energy.NewField(&energy.Energy{Canvas: m.Canvas, Terms: []energy.Term{likelihood.NewGaussian(m, sigma)}, Positive: true}, sigma, env.Scheduler)
	data, x := f.NewQuadratics()[0], precondition.Start(f)
	ahead, scales, gradient, curvatures := slices.Clone(x), slices.Clone(x), slices.Clone(x), slices.Clone(x)
	// A pixel's step goes with its value, and with a little more so that it can leave zero.
	lift := float32(1 + 0.02*math.Abs(m.Mean)/sigma)
	for step, check, before := 1, 4, math.Inf(1); step <= mostSteps; step++ {
		if env.Late() {
			return 0, false, nil
		}
		for at, value := range ahead {
			scales[at] = value + lift
		}
		if err := cmp.Or(f.Evaluate(ctx, gradient, ahead, data.AddGradient, 1), f.Evaluate(ctx, curvatures, scales, data.AddProduct, 1)); err != nil {
			return 0, false, err
		}
		for at, last := range x {
			x[at] = max(0, ahead[at]-scales[at]*gradient[at]/(vec.Abs(curvatures[at])+1e-3*scales[at]))
			ahead[at] = max(0, x[at]+float32(step-1)/float32(step+2)*(x[at]-last))
		}
		if step == check {
			value, err := f.Value(ctx, x)
			residual := math.Sqrt(2 * value / float64(m.SeenCount))
			if err != nil || !(residual > clearly) {
				return 0, err == nil, err
			}
			if residual > stalled*before && residual <= before {
				return sigma * residual, true, nil
			}
			check, before = check*3/2, residual
		}
	}
	return 0, true, nil
}

// aboveZero raises the observations until hardly any are below zero. A sky that lies there is
// the fault of the background or the offset, and must not pass for an error in the PSF.
func aboveZero(m *forward.Model) *forward.Model {
	const deepest = 0.95 // the wings of stars lift the rest
	var depths []float64
	for at, y := range m.Observed {
		if m.Seen[at] != 0 && y < 0 {
			depths = append(depths, -y)
		}
	}
	if len(depths) == 0 {
		return m
	}
	slices.Sort(depths)
	rise, raised := stat.Quantile(deepest, stat.Empirical, depths, nil), *m
	raised.Observed, raised.Mean = slices.Clone(m.Observed), m.Mean+rise
	floats.AddConst(rise, raised.Observed)
	return &raised
}
