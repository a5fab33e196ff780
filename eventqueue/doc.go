// Package eventqueue is the priority queue of a discrete-event simulation with a
// fixed set of clocks, such as a piecewise deterministic sampler's.
//
// An event loop asks for the earliest clock, handles its event, and sets new times for
// that clock and for those that the event has made stale. Clocks are never added or
// removed: one that will not ring has the time +Inf.
//
// [Tournament] is the queue to use. [Tree] does the same on a red-black tree, as its
// oracle and baseline. Neither may be used by two goroutines at once. To compare them:
//
//	go test -bench . ./eventqueue
package eventqueue
