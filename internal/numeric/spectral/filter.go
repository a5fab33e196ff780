// Package spectral convolves float32 images on a torus, by fast Fourier transforms of any length.
package spectral

import (
	"context"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/parallel"
)

// A Filter is a circular convolution. It holds about two float32 numbers for each pixel of its torus, one of which is work
// space that other filters may share. It allocates nothing with one worker, and no result depends on the workers.
type Filter struct {
	*torus
	// gains are lines, by block, then by frequency across, and then by frequency between planes.
	gains []float32
	image vec.Patch
}

// NewFilter returns a filter that needs SetGain or SetKernel before use.
func NewFilter(size box.Point, scheduler *parallel.Scheduler) *Filter {
	return newTorus(size, scheduler).newFilter()
}

// Sibling returns a new filter that shares the work space of f, so that only one of them may run at a time.
func (f *Filter) Sibling() *Filter { return f.newFilter() }

func (t *torus) newFilter() *Filter {
	return &Filter{torus: t, gains: vec.Aligned(t.blocks() * t.blockGains())}
}

// Convolve filters an image that is zero outside the box in, and finds the result within the box out. The patches are at those boxes'
// corners, may be the same memory, and are touched nowhere else. Both boxes lie within the torus. Lines that miss them are not transformed.
func (f *Filter) Convolve(ctx context.Context, dst vec.Patch, out box.Box, src vec.Patch, in box.Box) error {
	f.call = call{dst: dst, src: src, out: out, in: in, gains: f.gains}
	return f.run(ctx)
}

// Correlate is Convolve with the adjoint filter.
func (f *Filter) Correlate(ctx context.Context, dst vec.Patch, out box.Box, src vec.Patch, in box.Box) error {
	f.call = call{dst: dst, src: src, out: out, in: in, gains: f.gains, direction: vec.Backward}
	return f.run(ctx)
}

// Image returns an image of the torus's size, for Apply. It is made at the first call.
func (f *Filter) Image() vec.Patch {
	if f.image == (vec.Patch{}) {
		f.image = vec.NewPadded(f.size, box.Point{})
	}
	return f.image
}

// Apply filters all of Image in place.
func (f *Filter) Apply(ctx context.Context) error {
	return f.Convolve(ctx, f.Image(), box.Sized(f.size), f.Image(), box.Sized(f.size))
}
