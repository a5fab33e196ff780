package energy

import (
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/conv"
	"example.com/carom/internal/pixel/forward"
)

// NewApply returns H, from a worker's windows to the observations that they reach.
func (f *Field) NewApply(m *forward.Model, w *Window, mode conv.Mode) forward.Pass {
	if f.Whole {
		return f.transform(w.Buffer, m.Kernel)
	}
	return m.H.NewApply(w.Buffer, mode)
}

// NewAdjoint returns Hᵀ, from those observations back to a part.
func (f *Field) NewAdjoint(m *forward.Model) forward.Pass {
	if f.Whole {
		return f.NewTypicalAdjoint(m, func(weight float64) float64 { return weight })
	}
	return m.H.NewAdjoint(f.ReachedSize(m), conv.Valid)
}

// NewTypicalAdjoint is NewAdjoint for H's typical stencil, with a function of each weight in its place.
func (f *Field) NewTypicalAdjoint(m *forward.Model, of func(weight float64) float64) forward.Pass {
	s := m.Blur
	if f.Whole {
		s = m.Kernel
	}
	s = s.Adjoint()
	for k, weight := range s.Weights {
		s.Weights[k] = of(weight)
	}
	if f.Whole {
		return f.transform(conv.NewBuffer(m.Sites.Size(), box.Point{}), s)
	}
	return conv.New(s, f.ReachedSize(m), conv.Valid)
}

func (f *Field) transform(b *conv.Buffer, s conv.Stencil) forward.Pass {
	return conv.Whole(b, s, f.Size(), f.Torus(), f.Scheduler)
}
