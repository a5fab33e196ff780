// Package engine holds the contracts between models, samplers and the chain
// that drives them. They are internal so that they can change with the engine.
package engine

import (
	"context"
	"time"

	"example.com/carom/eventqueue"
	"example.com/carom/internal/codec"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/random"
)

// Env is what a chain lends to its sampler.
type Env struct {
	Scheduler *parallel.Scheduler
	// Key is the root of all of the chain's random streams.
	Key random.Key
	// Chain is the number of the chain in its run, from 0. All but the first have dispersed starts.
	Chain int
	// NewQueue is nil for the default queue.
	NewQueue func() eventqueue.Queue
	// WarmUpEnds, unless it is zero, is when preparations must be cut short. So
	// they must once Stop is closed.
	WarmUpEnds time.Time
	Stop       <-chan struct{}
	// Resuming means that a saved state will replace the starting point.
	Resuming bool
	// Draws returns how many the chain has, with those from before it was resumed.
	Draws func() int
}

// Late reports whether the time for preparations has run out.
func (e Env) Late() bool {
	return Closed(e.Stop) || !e.WarmUpEnds.IsZero() && time.Now().After(e.WarmUpEnds)
}

// Closed reports, without waiting, whether a stop has been asked for.
func Closed(stop <-chan struct{}) bool {
	select {
	case <-stop:
		return true
	default:
		return false
	}
}

// A Process is a running sampler. A step may take any time, so it looks at its
// context often. After an error the state is undefined, unless Undo puts it back.
type Process interface {
	// Warm takes a step that may tune the sampler, and so is not a draw.
	Warm(ctx context.Context) (Warmth, error)
	// Step takes a step and returns the draw, which lasts until the next one.
	Step(ctx context.Context) (Draw, error)
	// Work returns the totals so far.
	Work() Work
	// Identity is a fingerprint of the law that the draws converge to.
	Identity() uint64
	// Sync saves or restores all that the coming steps depend on.
	Sync(c *codec.Codec)
	// Mark remembers what a step can change, and Undo returns to that, from within the next step or after it.
	Mark()
	Undo()
	Hurrier
}

// An EnergyMeter is a Process that may know the energy at its last draw. Asking
// costs a pass over the model, and must not change the coming steps.
type EnergyMeter interface {
	Energy(ctx context.Context) (energy float64, known bool, err error)
}

// Named is a Process or a Tiling whose variables may have names.
type Named interface {
	// Names returns one for each variable, or nil.
	Names() []string
}

// NamesOf returns the names of a Process's or a Tiling's variables, or nil.
func NamesOf(of interface{ Identity() uint64 }) []string {
	if named, ok := of.(Named); ok {
		return named.Names()
	}
	return nil
}

// Warmth is how far warm-up has come.
type Warmth struct {
	Energy    float64
	Tuned     bool
	Variables int
	// NearDraw means that the chain started from about a draw, so that a brief warm-up may do.
	NearDraw bool
}

// Work counts what a sampler has done.
type Work struct {
	Events     int64 // changes of velocity, or accepted moves
	Rejections int64 // proposals that were turned down
	Gradients  int64
}

// Plus returns the sum of two counts.
func (w Work) Plus(other Work) Work {
	return Work{w.Events + other.Events, w.Rejections + other.Rejections, w.Gradients + other.Gradients}
}

// Sync saves or restores the counts.
func (w *Work) Sync(c *codec.Codec) { codec.Natural(c, &w.Events, &w.Rejections, &w.Gradients) }

// A Draw is a point of the chain, and at most one of two aids that sharpen the
// estimates of its moments.
type Draw struct {
	Values []float64

	// Control has a posterior mean of exactly zero. Covariance gives its covariance with Values, entry by entry, for each of
	// some equal parts of Values. One for each variable may be an estimate, which converges as the draws go on. A single
	// zero means that it is not known, and only the mean gains. Where there are Ranges, it is a multiple
	// of the mean of Taper, or of Values if that is nil.
	Control, Covariance []float64
	Taper               []float32
	// Correction, unless it is empty, serves the means alone: it adds to the sum of all the chain's controls so far, in place
	// of the last one. Its expectation is zero. A sampler that has any gives one whenever CorrectionIsDue.
	Correction []float32

	// PathMean and PathVariance are the moments along the path since the last draw.
	PathMean, PathVariance []float64

	// Ranges, unless it is empty, holds the support of each of some equal parts of Values:
	// one entry serves all the variables, and one for each is the most. It never changes.
	Ranges []Range
}

// CorrectionPeriod is the most draws from one Correction to the next.
const CorrectionPeriod = 4

// CorrectionIsDue reports whether a chain's n-th draw has one: each up to the fourth, every second up to the eighth, and then every fourth.
func CorrectionIsDue(n int) bool { return n%CorrectionPeriod == 0 || n < 4 || n == 6 }

// A Range is the interval in which a variable lies. Either end may be infinite.
type Range struct{ Low, High float64 }

// A Method names a sampler in a checkpoint, so the values must never change.
type Method int

// The samplers.
const (
	LocalBPS Method = iota + 1
	GlobalBPS
	HamiltonianBPS
	ZigZag
	SubsampledZigZag
	Metropolis
	MYULA
	MYUULA
	SKROCK
	PMALA
	HMC
	Automatic
)
