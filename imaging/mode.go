package imaging

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"time"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/proximal"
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

// A Mode is the most probable image.
type Mode struct {
	Image      *mat.Dense
	Iterations int
	// Converged means that over the last third of the iterations the image moved, in
	// root mean square, by less than a thousandth of the posterior standard deviation.
	Converged bool
}

// Mode finds the posterior's mode by the method of Chambolle and Pock.
func (p *Posterior) Mode(ctx context.Context, effort Effort) (Mode, error) {
	if err := cmp.Or(p.check(), effort.check()); err != nil {
		return Mode{}, err
	}
	values, iterations, converged, err := proximal.Mode(ctx, effort.env(), p.energy)
	if err != nil {
		return Mode{}, err
	}
	return Mode{mat.NewDense(p.energy.FramedRows(), p.energy.Frame.Dx(), values), iterations, converged}, nil
}
