package precondition

import (
	"context"
	"math"

	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/random"
)

// A ULA takes unadjusted Langevin steps that the surrogate preconditions. They are cheap
// and biased, so they only prepare a chain and are never counted as draws.
type ULA struct {
	field     energy.Weighted
	surrogate *Surrogate
	stream    random.Stream
	noise     []float32
}

// NewULA returns one that draws from the stream of the given key.
func NewULA(f energy.Weighted, g *Surrogate, key random.Key) *ULA {
	s := &ULA{field: f, surrogate: g, noise: make([]float32, f.Cols.Pixels)}
	s.stream.Reset(key)
	return s
}

// Step moves x by −step·C∇U + √(2·step − step²)·√C·z, for a step of at most 1. On
// the surrogate itself that would be exact. The surrogate must be set to UseRoot.
func (s *ULA) Step(ctx context.Context, x []float32, step float64) error {
	f, g, cols := s.field, s.surrogate, s.field.Cols.Pixels
	if err := f.Gradient(ctx, g.Image(), x, nil); err != nil {
		return err
	}
	if err := g.Apply(ctx); err != nil {
		return err
	}
	for first := range f.Bounds().Rows {
		row := g.Image().Run(first, cols)
		s.stream.Normals(s.noise)
		vec.Blend(row, float32(-step), row, float32(math.Sqrt(step*(2-step))), s.noise, 0, row)
	}
	err := g.Apply(ctx)
	for first := range f.Bounds().Rows {
		row := f.Run(x, first, cols)
		vec.Blend(row, 1, row, 1, g.Image().Run(first, cols), 0, row)
	}
	return err
}
