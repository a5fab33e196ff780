package main

import "runtime/debug"

// The heap is a few large arrays without pointers, so collecting early costs little, and keeps
// memory level. The estimates of what each command needs rest on that.
func init() { debug.SetGCPercent(5) }
