package chain

import (
	"context"
	"errors"
	"time"
)

// grace is how long a step may go on after its time is up, or after a stop.
const grace = 200 * time.Millisecond

// errAbandoned is the error of a step that was given up, and has left no trace.
var errAbandoned = errors.New("the step was abandoned")

// limitSteps has the chains abandon any step that runs past a deadline, which may be zero,
// or past a stop. The limit lasts until release is called.
func (r *run) limitSteps(ctx context.Context, deadline time.Time) (release func()) {
	if deadline.IsZero() && r.Stop == nil {
		return func() {}
	}
	var late <-chan time.Time
	if !deadline.IsZero() {
		late = time.After(time.Until(deadline))
	}
	limited, cancel := context.WithCancel(ctx)
	go func() {
		select {
		case <-late:
		case <-r.Stop:
		case <-limited.Done():
			return
		}
		time.AfterFunc(grace, cancel)
	}()
	for _, m := range r.chains {
		m.limit = limited
	}
	return cancel
}

// try takes a step, and undoes it if it is still running when the chain's limit ends.
func (m *markovChain) try(ctx context.Context, step func(context.Context) error) error {
	if m.limit == nil {
		return step(ctx)
	}
	m.process.Mark()
	err := step(m.limit)
	if !errors.Is(err, context.Canceled) || m.limit.Err() == nil || ctx.Err() != nil {
		return err
	}
	m.process.Undo()
	return errAbandoned
}
