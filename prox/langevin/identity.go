package langevin

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/random"
	"example.com/carom/prox"
)

// probeLambda is the λ at which the prox is probed.
const probeLambda = 1e-3

func (s *splitting) probePoint() []float64 {
	x := make([]float64, len(s.start))
	for i := range x {
		x[i] = 6*random.Key(0).Child(i).Float64() - 3
	}
	return x
}

func (s *splitting) probeProx(dst, x []float64) {
	_ = s.Prox.Prox(context.Background(), dst, x, probeLambda) // a failure is as repeatable as a result
}

// CoarseIdentity looks at both terms at one scattered point, rounded so that processors agree.
func (s *splitting) CoarseIdentity() uint64 {
	x := s.probePoint()
	results := make([]float64, 2*len(x))
	if s.Smooth != nil {
		s.Smooth.Gradient(results[:len(x)], x)
	}
	if s.Prox != nil {
		s.probeProx(results[len(x):], x)
	}
	rounded := make([]float32, len(results))
	vec.Narrow(rounded, results, 0, 1)
	return codec.Fingerprint(func(c *codec.Codec) { c.Singles(rounded) })
}

func (s *splitting) Identity() uint64 {
	var landmarks engine.Landmarks
	origin := s.probePoint()
	direction, x, grad := slices.Clone(origin), slices.Clone(origin), slices.Clone(origin)
	floats.AddConst(4, direction)
	floats.Scale(0.25, direction)
	survey := func(term int, gradient func(grad, x []float64)) {
		landmarks.Survey(term, 0, func(t float64) float64 {
			gradient(grad, floats.AddScaledTo(x, origin, t, direction))
			return floats.Dot(grad, direction) / float64(len(x))
		})
	}
	if s.Smooth != nil {
		survey(0, s.Smooth.Gradient)
	}
	if box, ok := s.Prox.(prox.Box); ok {
		s.probeProx(x, origin)
		for _, wall := range []float64{box.Low, box.High} {
			if seen := slices.Contains(x, wall) && math.Abs(wall) < 3; !seen && !math.IsInf(wall, 0) {
				landmarks = append(landmarks, wall)
			}
		}
	} else if s.Prox != nil {
		survey(1, func(grad, x []float64) {
			s.probeProx(grad, x)
			floats.Scale(1/probeLambda, floats.SubTo(grad, x, grad))
		})
	}
	return landmarks.Refine(s.CoarseIdentity())
}
