// Package chain runs a sampler: it warms it up (burn-in and tuning), decides when to
// stop, and keeps statistics in memory that does not grow with the run.
package chain

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"time"

	"example.com/carom/internal/engine"
)

// A Sampler is a method together with its model. The packages auto, lbps, zigzag, hmc,
// metropolis and prox/langevin provide them. Start's types are internal, so a program
// can neither call it nor write a sampler of its own.
type Sampler interface {
	// Exact reports whether the draws converge to the posterior itself.
	Exact() bool
	// Start is called by Run, once for each chain.
	Start(ctx context.Context, env engine.Env) (engine.Process, error)
}

// DefaultESS is the effective sample size at which a run with no other limit stops.
const DefaultESS = 400

// Settings says how to run. The zero value is ready to use.
//
// The run stops at the first of Time, ESS and Draws that is set and reached.
// Unless Time has a say, one Seed gives the same result for any number of Workers.
type Settings struct {
	// Time is wall time, including warm-up, which may take up to half of it. A step that is still running 0.2 s after Time
	// or Stop is abandoned, and leaves no trace. If a chain then lacks two draws, they are cut short, and Warnings says so.
	Time time.Duration
	// ESS is a target for Result.PooledESS. It counts as reached once every variable has
	// also mixed, judged in its own standard deviation. If some have not after 2 to 64
	// times as many draws, the more the smaller the model, the run ends and Warnings names them.
	ESS float64
	// Draws counts the draws of all chains together, after warm-up.
	Draws int

	Seed uint64
	// Chains is the number of independent chains. The default is 1.
	Chains int
	// Workers is the number of goroutines. The default is runtime.GOMAXPROCS.
	Workers int
	// SaveDraws is how many evenly spaced draws of each chain to keep.
	SaveDraws int
	// Views are further quantities to keep statistics of.
	Views []View

	// Checkpoint, if set, is a file for Resume and Merge. It is replaced atomically at
	// the end, and every CheckpointEvery unless that is zero.
	Checkpoint      string
	CheckpointEvery time.Duration
	// Stop, once closed, ends the run as Time does, with a valid result. If
	// that is before the sampler has started, there is no checkpoint.
	Stop <-chan struct{}
	// Progress, if set, is called between steps, at most some fifty times a second.
	Progress func(Progress)
}

// A View is some numbers that are computed from each draw. The mean of one that is
// 0 or 1 is a probability.
type View struct {
	// Compute appends the numbers to dst, as many at every call. It must not
	// change the draw, and may be called from several goroutines at once.
	Compute func(dst, draw []float64) []float64
	// SaveDraws is as in Settings.
	SaveDraws int
}

func (s Settings) limited() bool { return s.Time != 0 || s.ESS != 0 || s.Draws != 0 }

func (s Settings) withDefaults() (Settings, error) {
	if min(s.Time, s.CheckpointEvery) < 0 || !(s.ESS >= 0) || min(s.Draws, s.Chains, s.Workers, s.SaveDraws) < 0 {
		return s, errors.New("the limits and counts of a run must not be negative")
	}
	if slices.ContainsFunc(s.Views, func(v View) bool { return v.Compute == nil || v.SaveDraws < 0 }) {
		return s, errors.New("a view needs Compute, and a SaveDraws that is not negative")
	}
	if !s.limited() {
		s.ESS = DefaultESS
	}
	if s.Workers == 0 {
		s.Workers = runtime.GOMAXPROCS(0)
	}
	s.Chains = max(1, s.Chains)
	return s, nil
}

// Run samples until a limit is reached, and takes at least two draws a chain.
// If ctx is done first, it returns ctx's error. If only the last checkpoint cannot
// be written, it returns the result together with that error.
func Run(ctx context.Context, sampler Sampler, settings Settings) (*Result, error) {
	r, err := newRun(sampler, settings)
	if err != nil {
		return nil, err
	}
	if err := r.start(ctx, false); err != nil {
		return nil, err
	}
	return r.finish(ctx)
}
