package problem

import (
	"cmp"
	"errors"
	"runtime"
	"time"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/parallel"
)

// Effort converts from imaging.Effort.
type Effort struct {
	Time    time.Duration
	Workers int
	Stop    <-chan struct{}
}

// Check refuses negative limits.
func (e Effort) Check() error {
	if e.Time < 0 || e.Workers < 0 {
		return errors.New("the time and the workers of a search must not be negative")
	}
	return nil
}

// Env starts the clock.
func (e Effort) Env() engine.Env {
	env := engine.Env{Scheduler: parallel.NewScheduler(cmp.Or(e.Workers, runtime.GOMAXPROCS(0))), Stop: e.Stop}
	if e.Time > 0 {
		env.WarmUpEnds = time.Now().Add(e.Time)
	}
	return env
}

// until returns an environment whose time ends after a share of what is left.
func until(env engine.Env, share float64) engine.Env {
	if !env.WarmUpEnds.IsZero() {
		env.WarmUpEnds = time.Now().Add(time.Duration(share * float64(time.Until(env.WarmUpEnds))))
	}
	return env
}
