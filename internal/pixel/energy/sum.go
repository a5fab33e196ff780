package energy

import (
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/vec"
)

// A Sum is a weighted sum of images over a box. It adds nothing up until it must, so
// that the additions can join a kernel's pass. Its patches are in the box's coordinates,
// and must not change until it is stored.
type Sum struct {
	Pixels         box.Box
	operands       []Operand
	scratch, zeros vec.Patch
}

// An Operand is an image with its coefficient.
type Operand struct {
	C float32
	vec.Patch
}

// NewSum returns a sum for boxes of up to the given size.
func NewSum(size box.Point) Sum {
	return Sum{
		operands: make([]Operand, 0, 8),
		scratch:  vec.NewPadded(size, box.Point{}), zeros: vec.Zeros(size.X),
	}
}

// Begin empties the sum.
func (s *Sum) Begin(pixels box.Box) { s.Pixels, s.operands = pixels, s.operands[:0] }

// Add adds c times an image.
func (s *Sum) Add(c float32, p vec.Patch) {
	s.operands = append(s.operands, Operand{c, p.Corner(s.Pixels)})
}

func (s *Sum) operand(k int) Operand {
	if k < len(s.operands) {
		return s.operands[k]
	}
	return Operand{0, s.zeros}
}

// Fuse hands out two operands, at the box's corner. The caller sets dst to their sum plus its own part.
func (s *Sum) Fuse() (dst vec.Patch, x, y Operand) {
	x, y = s.operand(0), s.operand(1)
	s.collapse(2)
	return s.scratch, x, y
}

// collapse puts the scratch space in place of the first n operands.
func (s *Sum) collapse(n int) {
	rest := s.operands[min(n, len(s.operands)):]
	s.operands = append(append(s.operands[:0], Operand{1, s.scratch}), rest...)
}

// Store writes the sum to exactly its box of dst.
func (s *Sum) Store(dst vec.Patch) {
	for len(s.operands) > 3 {
		s.blend(s.scratch)
		s.collapse(3)
	}
	if only := s.operand(0); len(s.operands) == 1 && only.C == 1 {
		vec.Copy(dst.Corner(s.Pixels), only.Patch, s.Pixels.Size())
		return
	}
	s.blend(dst.Corner(s.Pixels))
}

// Total returns the sum, which lasts until the next Begin.
func (s *Sum) Total() vec.Patch {
	total := s.scratch.Covering(s.Pixels)
	if len(s.operands) != 1 || s.operands[0] != (Operand{1, s.scratch}) {
		s.Store(total)
		s.collapse(len(s.operands))
	}
	return total
}

func (s *Sum) blend(dst vec.Patch) {
	x, y, z, cols := s.operand(0), s.operand(1), s.operand(2), s.Pixels.Dx()
	for row := range box.Sized(s.Pixels.Size()).Rows {
		vec.Blend(dst.Run(row, cols), x.C, x.Run(row, cols), y.C, y.Run(row, cols), z.C, z.Run(row, cols))
	}
}
