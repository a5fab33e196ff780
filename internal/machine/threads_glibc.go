//go:build linux && cgo

package machine

import (
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

// ShrinkThreads starts the program again with smaller threads, if ulimit caps its address space.
//
// Where there is a C compiler, Go links the C library. That takes 72 MiB of address space for each thread,
// whenever one happens to start, so no estimate could hold. It reads its settings only when a program begins.
func ShrinkThreads() {
	const arenas = "MALLOC_ARENA_MAX"
	var space, stack unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_AS, &space) != nil || space.Cur >= Unlimited || unix.Getrlimit(unix.RLIMIT_STACK, &stack) != nil ||
		os.Getenv(arenas) == "1" && stack.Cur <= threadStack {
		return
	}
	stack.Cur = min(stack.Cur, threadStack)
	program, err := os.Executable()
	if err == nil && unix.Setrlimit(unix.RLIMIT_STACK, &stack) == nil && os.Setenv(arenas, "1") == nil {
		_ = syscall.Exec(program, os.Args, os.Environ()) // if it fails, the program goes on as it is
	}
}
