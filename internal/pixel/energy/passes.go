package energy

import (
	"math"
	"slices"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/conv"
	"example.com/carom/internal/numeric/spectral"
	"example.com/carom/internal/pixel/forward"
)

// NewApply returns H, from a worker's windows to the observations that they reach.
func (f *Field) NewApply(m *forward.Model, w *Window, mode conv.Mode) forward.Pass {
	if f.Whole {
		return conv.Whole(w.Buffer, m.Kernel, f.Size(), f.filter(m))
	}
	return m.H.NewApply(w.Buffer, mode)
}

// NewAdjoint returns Hᵀ, from those observations back to a part.
func (f *Field) NewAdjoint(m *forward.Model) forward.Pass {
	if f.Whole {
		return conv.WholeAdjoint(conv.NewBuffer(m.Sites.Size(), box.Point{}), m.Kernel, f.Size(), f.filter(m))
	}
	return m.H.NewAdjoint(f.ReachedSize(m), conv.Valid)
}

// NewTypicalAdjoint is NewAdjoint for H's typical stencil, with a function of each weight in its place.
func (f *Field) NewTypicalAdjoint(m *forward.Model, of func(weight float64) float64) forward.Pass {
	if f.Whole && !slices.ContainsFunc(m.Kernel.Weights, func(w float64) bool { return math.Abs(of(w)-w) > 1e-9*math.Abs(w) }) {
		return f.NewAdjoint(m)
	}
	s := m.Blur
	if f.Whole {
		s = m.Kernel
	}
	s = s.Adjoint()
	for k, weight := range s.Weights {
		s.Weights[k] = of(weight)
	}
	if f.Whole {
		return conv.Whole(conv.NewBuffer(m.Sites.Size(), box.Point{}), s, f.Size(), conv.NewFilter(s, f.Torus(), f.Scheduler))
	}
	return conv.New(s, f.ReachedSize(m), conv.Valid)
}

// filter returns the one that all of a model's passes share, as it is far larger than the image.
func (f *Field) filter(m *forward.Model) *spectral.Filter {
	if f.filters == nil {
		f.filters = map[*float64]*spectral.Filter{}
	}
	kernel := &m.Kernel.Weights[0]
	if f.filters[kernel] == nil {
		f.filters[kernel] = conv.NewFilter(m.Kernel, f.Torus(), f.Scheduler)
	}
	return f.filters[kernel]
}
