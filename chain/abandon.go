package chain

import (
	"bytes"
	"context"
	"errors"
	"time"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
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
		m.limit.ctx = limited
	}
	return cancel
}

// A stepLimit undoes a step that is still running when its context is done.
type stepLimit struct {
	ctx    context.Context // nil for no limit
	before bytes.Buffer
	writer *codec.Codec
}

// try takes a step of a process. Only an Interruptible one is limited.
func (l *stepLimit) try(ctx context.Context, process engine.Process, step func(context.Context) error) error {
	if _, ok := process.(engine.Interruptible); !ok || l.ctx == nil {
		return step(ctx)
	}
	if l.writer == nil {
		l.writer = codec.NewWriter(&l.before)
	}
	l.before.Reset()
	process.Sync(l.writer)
	err := step(l.ctx)
	if !errors.Is(err, context.Canceled) || l.ctx.Err() == nil || ctx.Err() != nil {
		return err
	}
	process.Sync(codec.NewReader(&l.before, int64(l.before.Len())))
	return errAbandoned
}
