package eventqueue_test

import (
	"fmt"

	"example.com/carom/eventqueue"
)

// Three clocks ring at steady intervals, and the loop takes their events in order.
func Example() {
	intervals := []float64{2, 3, 7}
	next := []float64{2, 3, 7}
	var queue eventqueue.Tournament
	queue.Reset(next)
	for clock := queue.Earliest(); next[clock] < 6; clock = queue.Earliest() {
		fmt.Printf("clock %d rings at %g\n", clock, next[clock])
		next[clock] += intervals[clock]
		queue.Set(clock, next[clock])
	}
	// Output:
	// clock 0 rings at 2
	// clock 1 rings at 3
	// clock 0 rings at 4
}
