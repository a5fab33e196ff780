package langevin

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/internal/engine"
)

// disperse returns an overdispersed start, so that R-hat can show chains that end in different
// modes. It goes along a random line for as long as the energy allows. Every second
// chain may take either side, and takes the lower, which is where a second mode would be.
func (s *splitting) disperse(ctx context.Context, env engine.Env) ([]float64, error) {
	const mostDoublings = 20
	origin := s.Problem.Start
	step, sides := make([]float64, len(origin)), []float64{1, -1}[:1+env.Chain%2]
	for i := range step {
		key := env.Key.Child(-3).Child(i)
		step[i] = math.Copysign(key.Child(0).Float64()+0.5, key.Child(1).Float64()-0.5) / math.Sqrt(cmp.Or(s.Lipschitz, 1)) / 16
	}
	inside, err := s.project(ctx, origin)
	if err != nil {
		return nil, err
	}
	start, most := origin, s.exactEnergy(inside)+float64(len(origin))*engine.StartingRise(len(origin))
	for n := 0; n < mostDoublings && !env.Late(); n++ {
		least := most
		for _, side := range sides {
			x, err := s.project(ctx, floats.AddScaledTo(make([]float64, len(origin)), origin, math.Ldexp(side, n), step))
			if err != nil {
				return nil, err
			}
			// A start on many walls at once would have all of pMALA's proposals rejected.
			for i := range x {
				x[i] += (inside[i] - x[i]) / 4
			}
			if energy := s.exactEnergy(x); energy < least && !math.IsInf(energy, 0) && s.obeysLipschitz(origin, x) {
				start, least = x, energy
			}
		}
		if least == most {
			break
		}
	}
	return start, ctx.Err()
}

// project returns about the nearest point at which the second term is finite.
func (s *splitting) project(ctx context.Context, x []float64) ([]float64, error) {
	nearest := slices.Clone(x)
	if s.Prox == nil || !math.IsInf(s.Prox.Value(x), 1) {
		return nearest, nil
	}
	return nearest, s.Prox.Prox(ctx, nearest, x, 1e-9)
}

// obeysLipschitz finds a constant that holds only near the posterior. Beyond, the steps would diverge.
func (s *splitting) obeysLipschitz(x, y []float64) bool {
	if s.Smooth == nil {
		return true
	}
	s.Smooth.Gradient(s.smooth, x)
	s.Smooth.Gradient(s.nearest, y)
	return floats.Distance(s.smooth, s.nearest, 2) <= 1.01*s.Lipschitz*floats.Distance(x, y, 2)
}
