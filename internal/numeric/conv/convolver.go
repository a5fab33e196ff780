package conv

import (
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/spectral"
	"example.com/carom/internal/numeric/vec"
)

// Mode says which outputs a Convolver will be asked for.
type Mode int

const (
	// Full is any output that the input reaches, with zeros around the input.
	Full Mode = iota
	// Valid is only those that read nothing but the input, and the planes of zeros before and behind it.
	Valid
	// Local is Valid with no transform, whose rounding errors would carry from bright parts to dark ones.
	Local
)

// A Convolver applies a stencil to one rectangle after another, without
// allocating. Its results do not depend on what it did before.
type Convolver struct {
	*Buffer
	anchor box.Point
	method method
}

type method interface {
	// apply returns the outputs in out, which counts from the corner of the input and has
	// the anchor at the stencil's corner.
	apply(in *Buffer, out box.Box) vec.Patch
}

// New returns a convolver for inputs of up to the given size.
func New(s Stencil, input box.Point, mode Mode) *Convolver {
	return Over(NewBuffer(input, newLayout(s, input, mode).margin), s, mode)
}

// Over returns a convolver that reads a buffer which others may read too. The buffer's margin must be
// at least the stencil's size less one: along every axis in Full mode, and otherwise between planes.
func Over(b *Buffer, s Stencil, mode Mode) *Convolver {
	build, _ := cheapest(s, b.size, mode)
	return newConvolver(b, s, mode, build)
}

func newConvolver(b *Buffer, s Stencil, mode Mode, build builder) *Convolver {
	return &Convolver{b, s.Anchor, build(s, newLayout(s, b.size, mode), b.in)}
}

// Output returns the values in r, which is not empty. They last until the next
// call. The columns that a kernel's rounding adds are zero where the input does
// not reach, and finite where it does.
func (c *Convolver) Output(r box.Box) vec.Patch {
	return c.method.apply(c.Buffer, r.Sub(c.window.Min().Add(c.anchor)))
}

// layout is the room that a convolver needs.
type layout struct {
	input, output, margin box.Point
	torus                 box.Point // the least on which no output wraps round
}

func newLayout(s Stencil, input box.Point, mode Mode) layout {
	span := s.Size.Span()
	margin := span
	if mode != Full {
		margin.X, margin.Y = 0, 0
	}
	return layout{input: input, output: input.Sub(span).Add(margin.Mul(2)), margin: margin, torus: input.Add(margin)}
}

// A builder makes a method for a buffer's array.
type builder func(s Stencil, l layout, in vec.Patch) method

// Cost estimates the time for an input of the given size, in multiplications.
func Cost(s Stencil, input box.Point, mode Mode) int {
	_, cost := cheapest(s, input, mode)
	return cost
}

func cheapest(s Stencil, input box.Point, mode Mode) (best builder, least int) {
	const perPass = 6 // taps' worth of memory traffic
	l := newLayout(s, input, mode)
	cols := vec.RoundUp(l.output.X, vec.Lanes) * l.input.Z // of all the planes
	best, least = newDirect, (s.Taps()+perPass)*min(l.input.Y+vec.GroupRows-1, l.output.Y)*cols
	if deep, _, _ := s.separate(); deep != nil {
		cost := ((s.Size.X+perPass)*l.input.Y + (s.Size.Y+perPass)*l.output.Y) * cols
		if s.Size.Z > 1 {
			cost += (s.Size.Z + perPass) * l.output.Y * cols
		}
		if cost < least {
			best, least = newSeparable, cost
		}
	}
	if cost := TransformCost(spectral.FastSize(l.torus)); cost < least && mode != Local {
		return newTransform, cost
	}
	return best, least
}
