package main

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"
)

var signals = make(chan os.Signal, 1)

// Go drops a scheduler's warning that nobody listens for, so one that comes while the inputs are read is kept.
func init() {
	for _, warning := range schedulerWarnings {
		signal.Notify(signals, warning)
	}
}

// stopOnSignal returns a channel that is closed when the process is asked to end, or is
// warned that it soon will be. A Ctrl-C after that ends it at once. All the runs of a process share it.
var stopOnSignal = sync.OnceValue(func() <-chan struct{} {
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // listening would undo nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	// A closed terminal also ends a tee or a pager, and writing to one must not end the run.
	signal.Ignore(syscall.SIGPIPE)
	stop := make(chan struct{})
	go func() {
		<-signals
		signal.Reset(os.Interrupt)
		close(stop)
	}()
	return stop
})

// overdue returns a channel that is closed a second after stopOnSignal's. That lets a small run get as far as results.
var overdue = sync.OnceValue(func() <-chan struct{} {
	stop, late := stopOnSignal(), make(chan struct{})
	go func() {
		<-stop
		time.Sleep(time.Second)
		close(late)
	}()
	return late
})

var errStoppedEarly = errors.New("the run was stopped before it had anything to keep: repeat the command")

// unlessStopped does work that writes nothing. After a signal it does not wait for its end, since reading a file heeds no context.
func unlessStopped[T any](ctx context.Context, work func(context.Context) (T, error)) (none T, _ error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var result T
	late, ended := overdue(), make(chan error, 1)
	go func() {
		var err error
		result, err = work(ctx)
		ended <- err
	}()
	select {
	case err := <-ended:
		return result, err
	case <-late:
		return none, errStoppedEarly
	}
}
