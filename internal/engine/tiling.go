package engine

import (
	"context"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/random"
)

// Layout is what a sampler asks of a tiling. Zero leaves a size to the model.
type Layout struct {
	Tile, Block int
	// Flipping promises that there will be no bouncers.
	Flipping bool

	// Only graphs know the rest.

	// Orbit, if set, is a Gaussian that multiplies the posterior, and bends the paths.
	Orbit *Gaussian
	// Subsample asks for flippers that look at one observation at a time.
	Subsample bool
}

// FlippingEpoch is the least time between Zig-Zag's draws that suits most models. It is
// long because Zig-Zag diffuses: draws any closer would say little that is new.
const FlippingEpoch = 1.6

// Gaussian is a law of independent normal variables.
type Gaussian struct{ Mean, SD []float64 }

// State holds the position of every variable, and its velocity in units of its
// speed. Models choose speeds near the posterior standard deviations, so that
// one unit of time means the same in every problem.
type State struct {
	X, V []float64
	// Key is for a tile that needs random numbers of its own.
	Key random.Key
}

// A Tiling is a model made ready for one chain of a piecewise deterministic sampler.
type Tiling interface {
	// Start returns the first position, which the caller then owns.
	Start() []float64
	// Epoch returns an epoch's length at which the cost of loading tiles is small.
	Epoch(warming bool) float64
	// Cut picks the tiles of an epoch, by the random bits alone, and returns their
	// number. No factor touches the moving variables of two tiles, and every
	// variable moves in some of the cuts.
	Cut(bits uint64) int
	// NewBouncer and NewFlipper return one worker's scratch space.
	NewBouncer() Bouncer
	NewFlipper() Flipper
	// Adapt follows each epoch of warm-up. It may change the speeds.
	Adapt(ctx context.Context, x []float64) (Warmth, error)
	// Observe follows each later epoch.
	Observe(ctx context.Context, x []float64) (Draw, error)
	// Identity and Sync are as in Process.
	Identity() uint64
	Sync(c *codec.Codec)
}

// A Tile carries the moving variables of one tile through an epoch. Time counts
// from the epoch's start, and does not run backwards.
type Tile interface {
	// Load begins a tile of the current cut, and returns its number of clocks.
	Load(tile int, state State) int
	// Propose draws a clock's next event time after t, from an exponential variate. The proposal
	// stands until the clock rings or is named as stale.
	Propose(clock int, t, exponential float64) Proposal
	// Store writes the state at time t.
	Store(t float64)
	// Describe names a clock's factors in an error.
	Describe(clock int) string
}

// A Bouncer is a tile whose clocks are blocks of factors.
type Bouncer interface {
	Tile
	// Rate returns how fast a block's energy grows, or else a bound on that which is
	// not above level. Only Thinned proposals ask.
	Rate(clock int, t, level float64) float64
	// Reflect turns the velocity back along a block's gradient, and returns the other
	// clocks that this makes stale. If the proposal was Thinned, it follows Rate.
	Reflect(clock int, t float64) (stale []int32)
}

// A Flipper is a tile whose clocks are groups of variables.
type Flipper interface {
	Tile
	// Flip reverses the variable that a clock has rung for, and returns the other
	// clocks that this makes stale.
	Flip(clock int, t float64) (stale []int32)
}

// A Picker is a Flipper that makes Thinned proposals.
type Picker interface {
	// Pick lays the parts of a clock's rate end to end, perhaps with gaps. It reports
	// whether one of them covers level, and returns the whole length.
	Pick(clock int, t, level float64) (picked bool, length float64)
}

// An Auditor is a tile whose bounds are a user's promises. One that is too low may never
// propose, so thinning alone would not find it out.
type Auditor interface {
	// Audit returns a clock's rate and the bound that its proposal rests on, at an Expiry or
	// at the epoch's end. Both are zero if there is nothing to check.
	Audit(clock int, t float64, expired bool) (rate, bound float64)
}

// A Refreshed tiling asks for the bouncy sampler's velocities to be refreshed at some rate at least.
type Refreshed interface{ Refreshment() float64 }

// An Opaque tiling runs a user's code, whose cost is unknown. No other changes what it Syncs after its start.
type Opaque interface {
	Tiling
	// Opaque does nothing.
	Opaque()
}

// A Walker is a graph's tiling that can also move one variable at a time.
type Walker interface {
	Tiling
	// Place adopts x, which Walk then changes, and returns its energy.
	Place(ctx context.Context, x []float64) (float64, error)
	// Ranges is as in Draw.
	Ranges() []Range
	// Reach returns roughly how far a variable could move, at the start.
	Reach(variable int) float64
	// Walk moves a variable by step, unless the energy would rise by more than allowance.
	Walk(variable int, step, allowance float64) (moved bool, err error)
}
