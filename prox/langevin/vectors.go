package langevin

import (
	"context"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/random"
)

// vectors does arithmetic on vectors of one length, in parallel.
type vectors[F engine.Real] struct {
	scheduler *parallel.Scheduler
	length    int
	noises    parallel.PerWorker[noise]
}

type noise struct {
	stream random.Stream
	single [parallel.Chunk]float32
}

// A chunk is a range of indices.
type chunk struct{ index, from, to int }

func newVectors[F engine.Real](scheduler *parallel.Scheduler, length int) vectors[F] {
	return vectors[F]{scheduler, length, parallel.NewPerWorker(scheduler, func() *noise { return new(noise) })}
}

func (v *vectors[F]) vector() []F { return make([]F, v.length) }

func (v *vectors[F]) each(ctx context.Context, do func(worker int, c chunk)) error {
	return v.scheduler.Run(ctx, parallel.Chunks(v.length), func(worker, i int) error {
		do(worker, chunk{i, i * parallel.Chunk, min(v.length, (i+1)*parallel.Chunk)})
		return nil
	})
}

// normals fills a chunk of dst from the streams below key.
func (v *vectors[F]) normals(worker int, c chunk, dst []F, key random.Key) {
	n := v.noises.Of(worker)
	n.stream.Reset(key.Child(c.index))
	switch dst := any(dst[c.from:c.to]).(type) {
	case []float32:
		n.stream.Normals(dst)
	case []float64:
		n.stream.Normals(n.single[:len(dst)])
		vec.Widen(dst, n.single[:], 0, 1)
	}
}

// blend sets a chunk of dst to a·x + b·y + c·z.
func blend[F engine.Real](part chunk, dst []F, a float64, x []F, b float64, y []F, c float64, z []F) {
	dst, x, y, z = dst[part.from:part.to], x[part.from:part.to], y[part.from:part.to], z[part.from:part.to]
	if single, ok := any(dst).([]float32); ok {
		vec.Blend(single, float32(a), any(x).([]float32), float32(b), any(y).([]float32), float32(c), any(z).([]float32))
		return
	}
	for i := range dst {
		dst[i] = F(a)*x[i] + F(b)*y[i] + F(c)*z[i]
	}
}

// dot returns the inner product over a chunk.
func dot[F engine.Real](part chunk, x, y []F) float64 {
	x, y = x[part.from:part.to], y[part.from:part.to]
	if single, ok := any(x).([]float32); ok {
		return float64(vec.Dot(single, any(y).([]float32)))
	}
	var sum F
	for i := range x {
		sum += x[i] * y[i]
	}
	return float64(sum)
}

// addOffsets adds x − origin to sum, and its square to squares.
func addOffsets[F engine.Real](sum, squares, x, origin []F) {
	if single, ok := any(x).([]float32); ok {
		vec.AddOffsets(any(sum).([]float32), any(squares).([]float32), single, any(origin).([]float32))
		return
	}
	for i := range x {
		offset := x[i] - origin[i]
		sum[i], squares[i] = sum[i]+offset, squares[i]+offset*offset
	}
}

func syncVector[F engine.Real](c *codec.Codec, x []F) {
	switch x := any(x).(type) {
	case []float32:
		c.Singles(x)
	case []float64:
		c.Floats(x)
	}
}
