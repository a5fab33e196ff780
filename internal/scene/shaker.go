package scene

import (
	"context"
	"math"

	"example.com/carom/internal/random"
	"example.com/carom/internal/vec"
)

// A Shaker takes Langevin steps that the surrogate preconditions. They are cheap
// and biased, so they only prepare a chain and are never counted as draws.
type Shaker struct {
	field     *Field
	surrogate *Surrogate
	stream    random.Stream
	scratch   []float32
}

// NewShaker returns a shaker that draws from the stream of the given key.
func (f *Field) NewShaker(key random.Key, g *Surrogate) *Shaker {
	s := &Shaker{field: f, surrogate: g, scratch: make([]float32, f.Pixels())}
	s.stream.Reset(key)
	return s
}

// Shake moves x by −step·C∇U + √(2·step − step²)·√C·z, for a step of at most 1. On
// the surrogate itself that would be exact.
func (s *Shaker) Shake(ctx context.Context, x []float32, step float64) error {
	f, cols := s.field, s.field.Cols.Pixels
	if err := f.Gradient(ctx, s.scratch, x, Sharp); err != nil {
		return err
	}
	half, err := s.surrogate.Apply(ctx, s.scratch)
	if err != nil {
		return err
	}
	s.stream.Normals(s.scratch)
	for i := range f.Rows.Pixels {
		row := s.scratch[i*cols:][:cols]
		vec.Blend(row, float32(math.Sqrt(step*(2-step))), row, float32(-step), half.Row(i, cols), 0, row)
	}
	move, err := s.surrogate.Apply(ctx, s.scratch)
	for i := range f.Rows.Pixels {
		row := x[i*cols:][:cols]
		vec.Blend(row, 1, row, 1, move.Row(i, cols), 0, row)
	}
	return err
}
