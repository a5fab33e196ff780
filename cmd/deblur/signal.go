package main

import (
	"os"
	"os/signal"
	"sync"
	"syscall"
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
