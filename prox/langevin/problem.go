package langevin

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
	"example.com/carom/prox"
)

// Smooth is a term whose gradient is Lipschitz. It may be used by several goroutines at once.
type Smooth interface {
	Value(x []float64) float64
	// Gradient sets all of grad.
	Gradient(grad, x []float64)
}

// A Problem is the energy Smooth + Prox. Either may be nil. Without Smooth, the
// approximate samplers have no default λ.
type Problem struct {
	// Start is where a run's first chain begins. The others begin far around it.
	Start  []float64
	Smooth Smooth
	// Lipschitz bounds how fast Smooth's gradient changes.
	Lipschitz float64
	Prox      prox.Operator
}

// Splitting is called by the samplers.
func (p Problem) Splitting(ctx context.Context, env engine.Env) (engine.Splitting, error) {
	switch {
	case len(p.Start) == 0 || p.Smooth == nil && p.Prox == nil:
		return nil, errors.New("a problem needs Start, and Smooth or Prox")
	case p.Smooth != nil && !(p.Lipschitz > 0), p.Lipschitz < 0, math.IsInf(p.Lipschitz, 1):
		return nil, errors.New("a smooth term needs a positive Lipschitz constant")
	}
	s := &splitting{Problem: p, start: p.Start, warm: p.Prox, smooth: make([]float64, len(p.Start)), nearest: slices.Clone(p.Start)}
	s.restart()
	if box, ok := p.Prox.(prox.Box); ok {
		s.ranges = []engine.Range{engine.Range(box)}
	}
	if p.Prox != nil { // so that a wrong size is an error here, and not a panic in Value
		if err := p.Prox.Prox(ctx, s.nearest, p.Start, 1e-9); err != nil {
			return nil, err
		}
	}
	if env.Chain == 0 || env.Resuming {
		return s, nil
	}
	var err error
	s.start, err = s.disperse(ctx, env)
	return s, err
}

type splitting struct {
	Problem
	warm                   prox.Operator
	start, smooth, nearest []float64
	ranges                 []engine.Range
}

// restart drops the warm start. It is opaque and so cannot be saved, and dropping
// it after every draw lets a resumed chain go on exactly as an unbroken one.
func (s *splitting) restart() {
	if iterative, ok := s.Prox.(prox.Iterative); ok {
		s.warm = iterative.WarmStarted()
	}
}

func (s *splitting) Facts() engine.Facts {
	facts := engine.Facts{Lipschitz: s.Lipschitz, Unit: 1}
	if s.Prox == nil {
		facts.Lambda = math.MaxFloat64 // there is nothing to smooth
	}
	return facts
}

func (s *splitting) Start() []float64 { return s.start }

func (s *splitting) Sync(c *codec.Codec) { s.SyncSolver(c) }

func (s *splitting) SyncSolver(c *codec.Codec) {
	if c.Reading() {
		s.restart()
	}
}

func (s *splitting) Move(
	ctx context.Context, dst []float64, a float64, x []float64, b float64, y []float64, c float64, envelope engine.Envelope,
) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if sum := floats.Sum(x); math.IsNaN(sum - sum) {
		return ErrDiverged
	}
	if s.Smooth != nil {
		s.Smooth.Gradient(s.smooth, x)
	}
	operator, nearest, stiffness := s.warm, x, 1/envelope.Lambda
	if envelope.Cold {
		operator = s.Prox
	}
	if operator != nil {
		nearest = s.nearest
		if err := operator.Prox(ctx, nearest, x, envelope.Lambda); err != nil {
			return err
		}
	} else {
		stiffness = 0
	}
	for i := range dst {
		dst[i] = a*x[i] + b*y[i] + c*(s.smooth[i]+stiffness*(x[i]-nearest[i]))
	}
	return nil
}

func (s *splitting) exactEnergy(x []float64) (energy float64) {
	if s.Smooth != nil {
		energy = s.Smooth.Value(x)
	}
	if s.Prox != nil {
		energy += s.Prox.Value(x)
	}
	return energy
}

func (s *splitting) Energy(ctx context.Context, x []float64, envelope engine.Envelope) (float64, error) {
	if envelope.Lambda == 0 || s.Prox == nil {
		return s.exactEnergy(x), nil
	}
	s.restart()
	energy, err := prox.Envelope(ctx, s.Prox, s.nearest, x, envelope.Lambda)
	if s.Smooth != nil {
		energy += s.Smooth.Value(x)
	}
	return energy, err
}

func (s *splitting) Observe(_ context.Context, x, pathMean, pathVariance []float64) (engine.Draw, error) {
	s.restart()
	return engine.Draw{Values: x, PathMean: pathMean, PathVariance: pathVariance, Ranges: s.ranges}, nil
}
