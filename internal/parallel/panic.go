package parallel

import (
	"bytes"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
)

// errGoexit stands for a task that called runtime.Goexit, as testing.T.Fatal does.
var errGoexit = errors.New("a task ended its goroutine")

// A panicError carries a task's panic to the goroutine that waits for the task.
type panicError struct {
	value any
	stack []byte
}

func (p *panicError) Error() string { return fmt.Sprintf("%v\n\n%s", p.value, p.stack) }

// unwinding returns the error for a task that did not return, given what recover gave.
func unwinding(value any) error {
	switch value := value.(type) {
	case nil:
		return errGoexit
	case *panicError:
		return value
	}
	return &panicError{value, debug.Stack()}
}

// relay ends the way that a task did: it returns its error, or repeats its panic or Goexit.
func relay(err error) error {
	if err == errGoexit {
		runtime.Goexit()
	}
	p, ok := err.(*panicError)
	if !ok {
		return err
	}
	// Of two panics, recover sees the later and a crash prints both. So the caller gets
	// the task's own value, and the task's stack is not lost.
	if !withinRound() {
		defer func() { panic(p.value) }()
	}
	panic(p)
}

// withinRound reports whether this goroutine does a task of an outer round, which will relay a panic in its turn.
func withinRound() bool { return bytes.Contains(debug.Stack(), []byte("parallel.(*round).do(")) }
