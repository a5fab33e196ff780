package parallel

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

func TestEveryTaskRunsOnceOnAWorkerOfItsOwn(t *testing.T) {
	for _, workers := range []int{1, 2, 5} {
		s := NewScheduler(workers)
		busy := make([]atomic.Bool, workers)
		for round := range 300 {
			runs := make([]int, round%13)
			err := s.Run(t.Context(), len(runs), func(worker, i int) error {
				if busy[worker].Swap(true) {
					return errors.New("two tasks share a worker")
				}
				defer busy[worker].Store(false)
				runs[i]++
				return nil
			})
			if err != nil {
				t.Fatal(err)
			}
			for i, n := range runs {
				if n != 1 {
					t.Fatalf("%d workers: task %d of %d ran %d times", workers, i, len(runs), n)
				}
			}
		}
	}
}

func TestHelpersReturnAfterAPause(t *testing.T) {
	s := NewScheduler(3)
	for range 3 {
		var meeting sync.WaitGroup
		meeting.Add(3)
		if err := s.Run(t.Context(), 3, func(int, int) error { meeting.Done(); meeting.Wait(); return nil }); err != nil {
			t.Fatal(err)
		}
		if err := s.helpers.Wait(); err != nil {
			t.Fatal(err)
		}
	}
}

func TestTheLowestFailureIsReported(t *testing.T) {
	for _, workers := range []int{1, 4} {
		err := NewScheduler(workers).Run(t.Context(), 20, func(_, i int) error {
			if i == 6 {
				time.Sleep(5 * linger)
			}
			if i >= 6 {
				return fmt.Errorf("task %d", i)
			}
			return nil
		})
		if err == nil || err.Error() != "task 6" {
			t.Errorf("%d workers: got %v", workers, err)
		}
	}
}

func TestCancellationStopsARound(t *testing.T) {
	for _, workers := range []int{1, 4} {
		ctx, cancel := context.WithCancel(t.Context())
		var runs atomic.Int64
		err := NewScheduler(workers).Run(ctx, 100, func(int, int) error { cancel(); runs.Add(1); return nil })
		if !errors.Is(err, context.Canceled) || runs.Load() > int64(workers) {
			t.Errorf("%d workers: %d tasks ran, error %v", workers, runs.Load(), err)
		}
	}
}
