package parallel

import (
	"errors"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
)

// onLastWorker calls do in a round nested in a round, on a helper of each if there are any.
func onLastWorker(t *testing.T, workers, depth int, do func()) {
	if depth == 0 {
		do()
		return
	}
	var meeting sync.WaitGroup
	meeting.Add(workers)
	err := NewScheduler(workers).Run(t.Context(), workers, func(worker, _ int) error {
		meeting.Done()
		meeting.Wait()
		if worker == workers-1 {
			onLastWorker(t, workers, depth-1, do)
		}
		return nil
	})
	t.Errorf("%d workers: Run returned %v", workers, err)
}

var errBroken = errors.New("broken")

func brokenFactor() { panic(errBroken) }

func TestAPanicOrGoexitReachesTheCaller(t *testing.T) {
	for _, workers := range []int{1, 3} {
		for want, do := range map[error]func(){errBroken: brokenFactor, nil: runtime.Goexit} {
			ended := make(chan error)
			go func() {
				defer func() {
					err, _ := recover().(error)
					ended <- err
				}()
				onLastWorker(t, workers, 2, do)
			}()
			if got := <-ended; got != want {
				t.Errorf("%d workers: recovered %v, want %v", workers, got, want)
			}
		}
	}
}

func TestNoTaskOutlivesItsCallersPanicOrGoexit(t *testing.T) {
	for _, do := range []func(){brokenFactor, runtime.Goexit} {
		var helping atomic.Bool
		began, ended := make(chan struct{}), make(chan bool)
		go func() {
			defer func() { _ = recover(); ended <- helping.Load() }()
			_ = NewScheduler(2).Run(t.Context(), 2, func(worker, _ int) error {
				if worker == 0 {
					<-began
					do()
				}
				helping.Store(true)
				close(began)
				poll(func() bool { return false })
				helping.Store(false)
				return nil
			})
		}()
		if <-ended {
			t.Error("the caller went on while a task still ran")
		}
	}
}

func TestACrashShowsTheTasksStack(t *testing.T) {
	const crash = "CAROM_TEST_CRASH"
	if os.Getenv(crash) != "" {
		onLastWorker(t, 3, 2, brokenFactor)
	}
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	child.Env = append(os.Environ(), crash+"=1")
	if output, err := child.CombinedOutput(); err == nil || !strings.Contains(string(output), "parallel.brokenFactor") {
		t.Errorf("%v, with the output:\n%s", err, output)
	}
}
