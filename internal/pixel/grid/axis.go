package grid

// An Axis is one direction of a grid.
type Axis struct {
	Pixels int
	// Wraps means that indices beyond the ends continue from the other end.
	// Otherwise there is nothing there.
	Wraps bool
	// Dense means that a blur couples all of the axis, so it cannot be cut.
	Dense bool
}

// Wrap returns the index on the axis that is a whole number of turns from i.
func (a Axis) Wrap(i int) int { return (i%a.Pixels + a.Pixels) % a.Pixels }

// run returns how many indices from first, and before end, lie side by side in
// memory, and where they start. That is −1 if they are off the axis.
func (a Axis) run(first, end int) (at, n int) {
	switch {
	case uint(first) < uint(a.Pixels):
		return first, min(end, a.Pixels) - first
	case a.Wraps:
		at = a.Wrap(first)
		return at, min(end-first, a.Pixels-at)
	case first < 0:
		return -1, min(end, 0) - first
	}
	return -1, end - first
}

// Links sets each value to whether there is a difference from its index, counted
// from first, to the next.
func (a Axis) Links(dst []float32, first int) {
	for k := range dst {
		dst[k] = 0
		if at, _ := a.run(first+k, first+k+1); at >= 0 && at < a.Pixels-1 {
			dst[k] = 1
		}
	}
}
