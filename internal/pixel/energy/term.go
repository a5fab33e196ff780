// Package energy is an image's energy, or minus its log posterior, as a list of terms.
//
// It holds the one interface behind which the likelihoods and the prior stand, and the
// two places in which a term works: a [Field], which is the whole image, and a [Tile],
// which is the pixels that move together in an epoch. docs/design.md shows how to add a term.
package energy

import (
	"example.com/carom/internal/codec"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/forward"
	"example.com/carom/internal/pixel/grid"
)

// A Term is a convex sum of local factors, at most one for each pixel. It counts in the
// user's units and never changes, so any number of chains may share it. Each has its own Evaluator.
type Term interface {
	Limits() Limits
	// Outline adds the term's observation, or its norms.
	Outline(*Outline)
	// Fingerprint writes whatever sets the term apart from others.
	Fingerprint(*codec.Codec)

	NewEvaluator(*Field) Evaluator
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
}

// Kinked reports whether the term has no Lipschitz gradient.
func (l Limits) Kinked() bool { return l.Steepest > 0 }

// An Outline lists what an energy's terms are made of. Its typical numbers serve the preconditioner, and so affect nothing but speed.
type Outline struct {
	Observations []Observation
	Norms        []Norm
	// Uneven means that the precision or a weight varies over the picture.
	Uneven bool
}

// Precision returns the sum of the observations'.
func (o Outline) Precision() (sum float64) {
	for _, y := range o.Observations {
		sum += y.Precision
	}
	return sum
}

// An Observation is a likelihood's own, and is about Precision·‖Hx − y‖²/2.
type Observation struct {
	*forward.Model
	Precision float64
	// Transformable means that H is a convolution, and that the term can bear the rounding of a transform.
	Transformable bool
}

// A Norm is about Weight·Σ|Dx|.
type Norm struct {
	D      *vec.Operator
	Weight float64
}
