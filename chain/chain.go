// Package chain runs a sampler: it warms it up, decides when to stop, and keeps
// statistics in memory that does not grow with the run.
package chain

import (
	"context"
	"errors"
	"runtime"
	"time"

	"example.com/carom/internal/engine"
)

// A Sampler is a method together with its model. The packages lbps, zigzag and
// prox/langevin provide them.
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
	// Time is wall time, including warm-up, which may take up to half of it.
	Time time.Duration
	// ESS is a target for Result.PooledESS.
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
	// Progress, if set, is called between steps, at most some fifty times a second.
	Progress func(Progress)
}

// Progress is the state of a run.
type Progress struct {
	WarmingUp bool
	Draws     int
	// ESS is the last estimate, or zero if there is none yet.
	ESS     float64
	Elapsed time.Duration
	// Left estimates the time to the first limit. It is negative while unknown.
	Left time.Duration
}

func (s Settings) withDefaults() (Settings, error) {
	if s.Time < 0 || !(s.ESS >= 0) || min(s.Draws, s.Chains, s.Workers, s.SaveDraws) < 0 {
		return s, errors.New("the limits and counts of a run must not be negative")
	}
	if s.Time == 0 && s.ESS == 0 && s.Draws == 0 {
		s.ESS = DefaultESS
	}
	if s.Workers == 0 {
		s.Workers = runtime.GOMAXPROCS(0)
	}
	s.Chains = max(1, s.Chains)
	return s, nil
}

// Run samples until a limit is reached, and takes at least two draws a chain.
// If ctx is done first, it returns ctx's error.
func Run(ctx context.Context, sampler Sampler, settings Settings) (*Result, error) {
	r, err := newRun(sampler, settings)
	if err != nil {
		return nil, err
	}
	if err := r.start(ctx); err != nil {
		return nil, err
	}
	return r.finish(ctx)
}
