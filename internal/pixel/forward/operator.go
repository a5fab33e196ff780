package forward

import (
	"example.com/carom/internal/codec"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/conv"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/grid"
)

// An Operator is a linear map H from a picture to observations, each of which lies at a pixel. It never
// changes, and what its New methods return serves one worker. Boxes are on the grid, and may run past its ends.
type Operator interface {
	// NewApply returns H for the pixels in a buffer, and NewAdjoint Hᵀ for boxes of observations of up to a size.
	NewApply(pixels *conv.Buffer, mode conv.Mode) Pass
	NewAdjoint(size box.Point, mode conv.Mode) Pass
	// NewColumns returns a source of any pixel's weights in the observations that it reaches, from their corner on.
	NewColumns() func(pixel box.Point) vec.Patch

	// Reach returns the pixels that an observation depends on.
	Reach() grid.Reach
	// Gain bounds the norm of H, and its square the sum of any row of |HᵀH|.
	Gain() float64
	// Typical returns the stencil of a typical observation, for the preconditioner and for counting costs.
	Typical() conv.Stencil
	// Fingerprint writes whatever sets H apart from others.
	Fingerprint(*codec.Codec)
}

// A Pass applies a map to one box after another. Its methods are as in conv.Convolver.
type Pass interface {
	Input(box.Box) vec.Patch
	Output(box.Box) vec.Patch
}
