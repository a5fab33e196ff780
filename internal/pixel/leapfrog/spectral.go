package leapfrog

import (
	"context"

	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/pixel/precondition"
	"example.com/carom/internal/random"
)

// spectral is the motion whose inverse mass is a spectrum's covariance F·S²·F + R². It has two sets of standard normal momenta, so
// it needs no root of that sum. One moves straight, at the speeds R. The other, p, moves the pixels at F·S·p and is pushed by S·F·∇U.
type spectral struct {
	straight
	spectrum         *precondition.Spectrum
	filtered, motion []float32 // p, and F·S·p
	motionPatch      vec.Patch
	kick             float32
	kickTask         parallel.Task
}

func newSpectral(spectrum *precondition.Spectrum) *spectral {
	s := &spectral{straight: straight{spectrum.New(), spectrum.Loose}, spectrum: spectrum, filtered: spectrum.New(), motion: spectrum.New()}
	s.motionPatch, s.kickTask = spectrum.Patch(s.motion), s.kickChunk
	return s
}

func (s *spectral) begin(chunk int, x []float32, stream *random.Stream) {
	s.straight.begin(chunk, x, stream)
	stream.Normals(parallel.ChunkOf(s.filtered, chunk))
}

// push is the part of a leap that needs the whole image, and comes first.
func (s *spectral) push(ctx context.Context, gradient vec.Patch, kick float32) error {
	s.kick = kick
	if err := s.spectrum.Filter(ctx, s.motionPatch, gradient); err != nil {
		return err
	}
	if err := s.spectrum.Scheduler.Run(ctx, parallel.Chunks(len(s.motion)), s.kickTask); err != nil {
		return err
	}
	return s.spectrum.Filter(ctx, s.motionPatch, s.motionPatch)
}

func (s *spectral) kickChunk(_, i int) error {
	momenta, work, widths := parallel.ChunkOf(s.filtered, i), parallel.ChunkOf(s.motion, i), parallel.ChunkOf(s.spectrum.Widths, i)
	vec.Product(work, widths, work)
	vec.Blend(momenta, 1, momenta, -s.kick, work, 0, work)
	vec.Product(work, widths, momenta)
	return nil
}

func (s *spectral) leap(chunk int, x, gradient []float32, kick, drift float32) {
	s.straight.leap(chunk, x, gradient, kick, drift)
	vec.Blend(x, 1, x, drift, parallel.ChunkOf(s.motion, chunk), 0, x)
}

func (s *spectral) kinetic(chunk int) float64 {
	return s.straight.kinetic(chunk) + halfSquares(parallel.ChunkOf(s.filtered, chunk))
}
