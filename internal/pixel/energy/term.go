// Package energy is an image's energy, or minus its log posterior, as a list of terms.
//
// It holds the one interface behind which the likelihood and the prior stand, and the
// two places in which a term works: a [Field], which is the whole image, and a [Tile],
// which is the pixels that move together in an epoch. docs/design.md shows how to add a term.
package energy

import (
	"example.com/carom/internal/codec"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/grid"
)

// A Term is a convex sum of local factors, at most one for each pixel. It counts in the
// user's units and never changes, so any number of chains may share it.
type Term interface {
	Limits() Limits
	// Outline adds the term's share to what the preconditioner knows.
	Outline(*Outline)
	// Fingerprint writes whatever sets the term apart from others.
	Fingerprint(*codec.Codec)

	// NewEvaluator serves the gradients, the mode and the Langevin samplers.
	NewEvaluator(*Field) Evaluator
	// NewClocks serves the bouncy sampler, and NewForce serves Zig-Zag. The tile is at its largest.
	NewClocks(*Tile) Clocks
	NewForce(*Tile) Force
}

// Limits hold for a term wherever the pixels are. A term is either smooth or kinked. One that needs
// walls has neither limit, and no Force.
type Limits struct {
	Reach grid.Reach
	// Lipschitz bounds the sum of the sizes of any row of a smooth term's Hessian.
	Lipschitz float64
	// Steepest bounds a kinked term's derivative by one pixel.
	Steepest float64
	// Weight is the α of a total variation that pulls as hard as a kinked term typically does.
	Weight float64
	// Absolute means that the term knows where zero is, so that values may not count from elsewhere.
	Absolute bool
	// Transformable means that the term applies the blur, and can bear the rounding of doing so by a transform.
	Transformable bool
}

// Kinked reports whether the term has no Lipschitz gradient.
func (l Limits) Kinked() bool { return l.Steepest > 0 }

// An Outline describes an energy to the preconditioner, and so affects nothing but speed.
type Outline struct {
	// Precision is that of a typical observation.
	Precision float64
	Norms     []Norm
	// Uneven means that the precision or a weight varies over the picture.
	Uneven bool
}

// A Norm is about Weight·Σ|Dx|.
type Norm struct {
	D      *vec.Operator
	Weight float64
}
