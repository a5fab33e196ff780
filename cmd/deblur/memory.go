package main

import (
	"runtime/debug"

	"example.com/carom/cmd/deblur/internal/machine"
)

// The estimates of the memory that each command needs rest on this.
func init() {
	machine.ShrinkThreads()
	// The heap is a few large arrays without pointers, so collecting early costs little, and keeps memory level.
	debug.SetGCPercent(5)
}
