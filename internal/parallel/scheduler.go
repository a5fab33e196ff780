// Package parallel shares rounds of independent tasks among goroutines, so that
// the results do not depend on how many there are.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"
)

// linger is how long a goroutine polls before it sleeps or ends. Waking a
// thread takes about as long as a whole pass over a small image.
const linger = time.Millisecond

// A Task does item number i of a round. No two tasks run at once with the same
// worker number, so it can index scratch space.
type Task func(worker, i int) error

// A Scheduler runs rounds of independent tasks, with a barrier after each. The
// caller is worker 0. The other goroutines end by themselves soon after the
// last round, so there is nothing to close.
type Scheduler struct {
	// Observe, if set, is told how long each task of a round took. It is for benchmarks, and the tasks then run one by one.
	Observe func(took []time.Duration)

	workers int
	helpers errgroup.Group
	help    func() error
	current atomic.Pointer[round]
}

// NewScheduler returns a scheduler with at least one worker.
func NewScheduler(workers int) *Scheduler {
	s := &Scheduler{workers: max(1, workers)}
	s.helpers.SetLimit(s.workers - 1)
	s.help = s.joinRounds
	return s
}

// Workers returns the number of workers.
func (s *Scheduler) Workers() int { return s.workers }

// Run does n tasks and waits for them. It returns the error of the lowest task
// that fails, and may skip the tasks above it. Once ctx is done it starts no
// more. Calls must not overlap.
//
// If that task panics, or any calls runtime.Goexit, so does Run, once no task is running.
func (s *Scheduler) Run(ctx context.Context, n int, task Task) error {
	if s.Observe != nil {
		return s.observe(ctx, n, task)
	}
	if min(n, s.workers) > 1 {
		return s.share(ctx, n, task)
	}
	return inTurn(ctx, n, task)
}

func (s *Scheduler) observe(ctx context.Context, n int, task Task) error {
	took := make([]time.Duration, n)
	defer s.Observe(took)
	return inTurn(ctx, n, func(worker, i int) error {
		defer func(began time.Time) { took[i] = time.Since(began) }(time.Now())
		return task(worker, i)
	})
}

func inTurn(ctx context.Context, n int, task Task) error {
	for i := range n {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := task(0, i); err != nil {
			return err
		}
	}
	return nil
}

func (s *Scheduler) share(ctx context.Context, n int, task Task) error {
	r := &round{ctx: ctx, task: task, tasks: n, taken: make([]atomic.Int64, min(n, s.workers)), done: make(chan struct{})}
	r.unfinished.Store(int64(n))
	s.current.Store(r)
	defer r.finish() // also if a task ends this goroutine
	for more := true; more; more = r.doOne(0) {
		// Asking again before each task replaces a helper that was just leaving.
		for absent := len(r.taken) - 1 - int(r.joined.Load()); absent > 0 && s.helpers.TryGo(s.help); absent-- {
		}
	}
	r.finish()
	if failure := r.failure.Load(); failure != nil {
		return relay(failure.err)
	}
	return nil
}

func (s *Scheduler) joinRounds() error {
	var last *round
	for poll(func() bool { return s.current.Load() != last }) {
		last = s.current.Load()
		if worker := int(last.joined.Add(1)); worker < len(last.taken) {
			for last.doOne(worker) {
			}
		}
	}
	return nil
}

// poll reports whether ready came true within linger.
func poll(ready func() bool) bool {
	for start := time.Now(); time.Since(start) < linger; runtime.Gosched() {
		for range 1000 {
			if ready() {
				return true
			}
		}
	}
	return false
}

// A round deals its tasks out like cards, so that each worker meets the data
// that its cache holds from the last round. One that runs out takes the others'.
type round struct {
	ctx                context.Context
	task               Task
	tasks              int
	taken              []atomic.Int64 // from each worker's queue
	joined, unfinished atomic.Int64
	done               chan struct{}
	failing            sync.Mutex
	failure            atomic.Pointer[failure]
}

type failure struct {
	task int
	err  error
}

// doOne reports whether a task was left to do.
func (r *round) doOne(worker int) bool {
	queues := len(r.taken)
	for k := range queues {
		queue := (worker + k) % queues
		if i := queue + queues*int(r.taken[queue].Add(1)-1); i < r.tasks {
			r.do(worker, i)
			return true
		}
	}
	return false
}

// finish takes the tasks that are left, and waits for the others.
func (r *round) finish() {
	for r.unfinished.Load() > 0 && r.doOne(0) {
	}
	if r.unfinished.Load() > 0 && !poll(func() bool { return r.unfinished.Load() == 0 }) {
		<-r.done
	}
}

func (r *round) do(worker, i int) {
	err, returned := r.ctx.Err(), false
	defer func() {
		if !returned {
			err = unwinding(recover())
		}
		if err != nil {
			r.fail(i, err)
		}
		if r.unfinished.Add(-1) == 0 {
			close(r.done)
		}
	}()
	if earlier := r.failure.Load(); err == nil && (earlier == nil || i < earlier.task) {
		err = r.task(worker, i)
	}
	returned = true
}

func (r *round) fail(task int, err error) {
	if err == errGoexit {
		task = -1 // it may be the caller's goroutine that ends, so nothing more must start
	}
	r.failing.Lock()
	defer r.failing.Unlock()
	if earlier := r.failure.Load(); earlier == nil || task < earlier.task {
		r.failure.Store(&failure{task, err})
	}
}
