package engine

import (
	"context"

	"example.com/carom/internal/codec"
)

// Real is a type of number that a Langevin sampler can work in.
type Real interface{ float32 | float64 }

// A Splitting is a model, a smooth term plus one with a proximal operator, made
// ready for one chain. It is also a Potential, of float32 or of float64.
type Splitting interface {
	Facts() Facts
	// Identity is as in Process.
	Identity() uint64
	// Sync saves or restores whatever its answers depend on, besides their arguments.
	Sync(c *codec.Codec)
	// SyncSolver is the part of Sync that its answers change.
	SyncSolver(c *codec.Codec)
}

// Facts are what steps are chosen from, in the user's units.
type Facts struct {
	// Lipschitz is the constant of the smooth term's gradient.
	Lipschitz float64
	// Lambda is the model's choice of λ, and Variance a typical posterior variance. Either may be zero, for unknown.
	Lambda, Variance float64
	// Unit is the length that the potential's own numbers count in.
	Unit float64
	// Controlled means that Observe uses control variates, and not the path.
	Controlled bool
	// Reflected means that the draws keep within their walls, whatever the sampler.
	Reflected bool
}

// A Potential is the energy U, and the gradient of U_λ, in which the second term is
// replaced by its Moreau-Yosida envelope. All of its numbers are in its own unit.
type Potential[F Real] interface {
	Splitting
	Start() []F
	// Move sets dst, which is neither x nor y, to a·x + b·y + c·∇U_λ(x).
	Move(ctx context.Context, dst []F, a float64, x []F, b float64, y []F, c float64, envelope Envelope) error
	// Energy returns U itself, which may be +Inf. Given a λ, it may return U_λ instead.
	Energy(ctx context.Context, x []F, envelope Envelope) (float64, error)
	// Observe turns a position, and the moments of the path to it, into a draw.
	Observe(ctx context.Context, x, pathMean, pathVariance []F) (Draw, error)
}

// An Envelope says how to smooth.
type Envelope struct {
	Lambda float64
	// Cold forbids a warm start, so that the result depends on the arguments alone.
	Cold bool
}
