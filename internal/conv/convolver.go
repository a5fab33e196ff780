package conv

import (
	"image"

	"example.com/carom/internal/vec"
)

// Mode says which outputs a Convolver will be asked for.
type Mode int

const (
	// Full is any output that the input reaches, with zeros around the input.
	Full Mode = iota
	// Valid is only those that read nothing but the input.
	Valid
	// Local is Valid with no transform, whose rounding errors would carry from bright parts to dark ones.
	Local
)

// A Convolver applies a stencil to one rectangle after another, without
// allocating. Its results do not depend on what it did before.
type Convolver struct {
	*Buffer
	anchor image.Point
	method method
}

type method interface {
	// apply returns the outputs in out, which counts from the corner of in and has
	// the anchor at the stencil's corner.
	apply(in vec.Patch, size vec.Size, out image.Rectangle) vec.Patch
}

// New returns a convolver for inputs of up to the given size.
func New(s Stencil, input image.Point, mode Mode) *Convolver {
	margin := newLayout(s, input, mode).margin
	return Over(NewBuffer(input, image.Pt(margin.Cols, margin.Rows)), s, mode)
}

// Over returns a convolver that reads a buffer which others may read too. In
// Full mode, the buffer's margin must be at least the stencil's size less one.
func Over(b *Buffer, s Stencil, mode Mode) *Convolver {
	build, _ := cheapest(s, b.size, mode)
	return newConvolver(b, s, mode, build)
}

func newConvolver(b *Buffer, s Stencil, mode Mode, build builder) *Convolver {
	return &Convolver{b, s.Anchor, build(s, newLayout(s, b.size, mode), b.in.Stride())}
}

// Output returns the values in r, which is not empty. They last until the next
// call. The columns that a kernel's rounding adds are zero where the input does
// not reach, and finite where it does.
func (c *Convolver) Output(r image.Rectangle) vec.Patch {
	return c.method.apply(c.in, vec.SizeOf(c.window), r.Sub(c.window.Min.Add(c.anchor)))
}

// layout is the room that a convolver needs.
type layout struct {
	input, output, margin vec.Size
	torus                 vec.Size // the least on which no output wraps round
}

func newLayout(s Stencil, input image.Point, mode Mode) layout {
	r := image.Rectangle{Max: input}
	l := layout{input: vec.SizeOf(r)}
	if mode != Full {
		l.output, l.torus = vec.Size{Rows: input.Y - s.Size.Y + 1, Cols: input.X - s.Size.X + 1}, l.input
		return l
	}
	l.output = vec.SizeOf(s.Reaches(r))
	l.torus, l.margin = l.output, vec.Size{Rows: s.Size.Y - 1, Cols: s.Size.X - 1}
	return l
}

type builder func(s Stencil, l layout, inputStride int) method

// Cost estimates the time for an input of the given size, in multiplications.
func Cost(s Stencil, input image.Point, mode Mode) int {
	_, cost := cheapest(s, input, mode)
	return cost
}

func cheapest(s Stencil, input image.Point, mode Mode) (best builder, least int) {
	const perPass = 6 // taps' worth of memory traffic
	l := newLayout(s, input, mode)
	cols := vec.RoundUp(l.output.Cols, vec.Lanes)
	best, least = newDirect, (s.Taps()+perPass)*min(l.input.Rows+vec.GroupRows-1, l.output.Rows)*cols
	if down, _ := s.Separate(); down != nil {
		if cost := ((s.Size.X+perPass)*l.input.Rows + (s.Size.Y+perPass)*l.output.Rows) * cols; cost < least {
			best, least = newSeparable, cost
		}
	}
	if cost := transformCost(l); cost < least && mode != Local {
		return newTransform, cost
	}
	return best, least
}
