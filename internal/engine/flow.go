package engine

import (
	"context"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/random"
)

// PathLength is that of a typical path, in posterior standard deviations.
const PathLength = 1.8

// A Flow is a model made ready for one chain of Hamiltonian Monte Carlo. Its time counts as a Tiling's does.
type Flow interface {
	// Variables returns how many there are.
	Variables() int
	// LongestStep is a guess at the step beyond which few proposals would be accepted.
	LongestStep() float64
	// Propose draws momenta and takes some steps from the current position, by a map that is reversible and
	// keeps volume. It returns how much the exact Hamiltonian has risen, which is NaN if the path blew up.
	Propose(ctx context.Context, key random.Key, step float64, steps int) (rise float64, err error)
	// Accept moves to the end of the last proposal.
	Accept()
	// Retract undoes Accept, before the next proposal.
	Retract()
	// Energy returns that at the current position.
	Energy() float64
	// Observe returns the current position.
	Observe(ctx context.Context) (Draw, error)
	// Identity and Sync are as in Process.
	Identity() uint64
	Sync(c *codec.Codec)
	Hurrier
}

// BlownUp reports whether a path's rise is that of a step too long to be stable.
func BlownUp(rise float64, variables int) bool { return !(rise < 10+float64(variables)/100) }
