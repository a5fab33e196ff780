package imaging

import (
	"cmp"
	"errors"
	"runtime"
	"time"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/parallel"
)

// Effort limits a search. The zero value is ready to use.
type Effort struct {
	// Time, unless it is zero, ends the search early.
	Time time.Duration
	// Workers is the number of goroutines, which does not affect the result. The
	// default is runtime.GOMAXPROCS.
	Workers int
	// Stop, once closed, does as Time does.
	Stop <-chan struct{}
}

func (e Effort) check() error {
	if e.Time < 0 || e.Workers < 0 {
		return errors.New("the time and the workers of a search must not be negative")
	}
	return nil
}

func (e Effort) env() engine.Env {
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
