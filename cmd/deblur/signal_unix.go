//go:build unix

package main

import (
	"os"
	"syscall"
)

// schedulerWarnings are how batch systems and ulimit say that the time is nearly up.
var schedulerWarnings = []os.Signal{syscall.SIGUSR1, syscall.SIGUSR2, syscall.SIGXCPU}
