package precondition

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/grid"
)

// A First picture is a solver's mean and standard deviation, in the user's units.
type First struct {
	// Start is as in energy.Energy, in values that a file of float32 keeps. Mean and SD are of the frame.
	Start, Mean, SD *mat.Dense
}

// First returns the picture as it stands, and lets go of the solver's work space.
func (s *Solver) First() First {
	size, sd := s.Size(), s.SD()
	*s = Solver{Field: s.Field, Mean: s.Mean}
	f := First{mat.NewDense(size.Z*size.Y, size.X, nil), mat.NewDense(s.FramedRows(), s.Frame.Dx(), nil), mat.NewDense(s.FramedRows(), s.Frame.Dx(), nil)}
	vec.Widen(f.Start.RawMatrix().Data, s.Mean, s.Centre-s.Level(), s.Unit)
	for at, value := range f.Start.RawMatrix().Data {
		f.Start.RawMatrix().Data[at] = float64(float32(value))
	}
	s.Crop(f.Mean.RawMatrix().Data, s.Mean, s.Scale)
	s.Crop(f.SD.RawMatrix().Data, sd, grid.Scale{Unit: s.Unit})
	return f
}

// FindFirst solves for the first picture of an energy.
func FindFirst(ctx context.Context, env engine.Env, e *energy.Energy) (First, error) {
	g := NewSurrogate(e, env.Scheduler)
	f := energy.NewField(e, math.Sqrt(g.Variance), env.Scheduler)
	s := NewSolver(f, f.NewQuadratics(), g, Start(f))
	if err := s.Converge(ctx, env); err != nil {
		return First{}, err
	}
	return s.First(), nil
}
