package forward

import (
	"iter"

	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/grid"
)

// Filled returns the observations, on a scale, spread outward into the
// pixels that have none.
func (m *Model) Filled(scale grid.Scale) []float32 {
	x := make([]float32, m.Pixels())
	vec.Narrow(x, m.Observed, scale.Centre, 1/scale.Unit)
	const (
		unseen, queued, known = 0, 1, 2
		status                = 3 // the bits of a state that hold those, under one for each neighbour within the bounds
	)
	state, size := make([]uint8, len(x)), m.Size()
	steps := [...]int{1, -1, size.X, -size.X, size.X * size.Y, -size.X * size.Y}
	for p := range m.Bounds().Points {
		at := size.Index(p)
		state[at] = known * uint8(m.Seen[at])
		for k, within := range [...]bool{p.X < size.X-1, p.X > 0, p.Y < size.Y-1, p.Y > 0, p.Z < size.Z-1, p.Z > 0} {
			if within {
				state[at] |= 4 << k
			}
		}
	}
	neighbours := func(at int) iter.Seq[int] {
		return func(yield func(int) bool) {
			for k, step := range steps {
				if state[at]&(4<<k) != 0 && !yield(at+step) {
					return
				}
			}
		}
	}
	front := make([]int, 0, max(0, len(x)-m.SeenCount))
	enqueue := func(at int) {
		if state[at]&status == unseen {
			state[at], front = state[at]|queued, append(front, at)
		}
	}
	for at := range state {
		if state[at]&status == unseen {
			for other := range neighbours(at) {
				if state[other]&known != 0 {
					enqueue(at)
				}
			}
		}
	}
	for next := 0; next < len(front); next++ {
		var sum, count float32
		at := front[next]
		for other := range neighbours(at) {
			if enqueue(other); state[other]&known != 0 {
				sum, count = sum+x[other], count+1
			}
		}
		x[at], state[at] = sum/count, state[at]|known
	}
	return x
}
