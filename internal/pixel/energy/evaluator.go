package energy

import (
	"example.com/carom/internal/codec"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/conv"
	"example.com/carom/internal/numeric/vec"
)

// An Evaluator is one chain's term, in a field's units. Several workers may call it at once.
type Evaluator interface {
	// Energy returns that of the factors at the window's pixels.
	Energy(*Window) float64
	// AddGradient adds c times the gradient to the window's sum. Unless softness is nil, each
	// norm of the Outline is rounded to √(|Dx|² + its softness).
	AddGradient(w *Window, c float32, softness []float32)
	// NewDual returns a dual of zeros, for boxes of up to the given size.
	NewDual(box.Point) Dual
	NewQuadratic() Quadratic
	// NewClocks serves the bouncy sampler, and NewForce serves Zig-Zag. The tile is at its largest.
	NewClocks(*Tile) Clocks
	NewForce(*Tile) Force
}

// A Rebinder is a likelihood's evaluator. Its Rebind is as in Field.
type Rebinder interface {
	Rebind(background []float64) error
}

// A Quadratic stands for a term in a Gaussian that follows the posterior from place to place. Its Hessian is Q.
type Quadratic interface {
	// AddProduct adds c·Qx to the window's sum, and AddGradient c times its own gradient.
	AddProduct(w *Window, c float32)
	AddGradient(w *Window, c float32)
	// AddRowSums adds c times a bound on the sum of the sizes of each row of Q.
	AddRowSums(dst []float32, c float32)
	Sync(*codec.Codec)
}

// A Curved quadratic stands for a smooth term whose Hessian depends on where it is taken.
type Curved interface{ Linearise(mean []float32) }

// A Dual is the variable p of a term that is written as the most of ⟨p, Kx⟩ − f*(p), times the
// term's Weight if it is kinked. It holds the factors that touch a box, so that
// parts of the image need not wait for each other.
type Dual interface {
	// Cover says where the box lies.
	Cover(box.Box)
	// Ascend takes a proximal step from keep·p along (step/‖K‖²)·Kx, for the window's pixels.
	Ascend(w *Window, keep, step float32)
	// AddAdjoint adds c·Kᵀp to a sum.
	AddAdjoint(s *Sum, c float32)
	Clear()
	Sync(*codec.Codec)
}

// A Window is a worker's copy of one part of an image, with a margin for all that its factors read.
type Window struct {
	Worker, Part int
	// X is in the grid's coordinates, and Buffer holds it.
	X      vec.Patch
	Buffer *conv.Buffer
	Sum
}
