package forward

import (
	"example.com/carom/internal/box"
	"example.com/carom/internal/grid"
	"example.com/carom/internal/vec"
)

// Filled returns the observations, on a scale, spread outward into the
// pixels that have none.
func (m *Model) Filled(scale grid.Scale) []float32 {
	x := make([]float32, m.Pixels())
	vec.Narrow(x, m.Observed, scale.Centre, 1/scale.Unit)
	const unseen, queued, known = 0, 1, 2
	state, bounds := make([]uint8, len(x)), m.Bounds()
	for at, seen := range m.Seen {
		state[at] = known * uint8(seen)
	}
	neighbours := func(at int, visit func(int)) {
		here := bounds.Max().Place(at)
		for _, step := range [...]box.Point{{X: 1}, {X: -1}, {Y: 1}, {Y: -1}, {Z: 1}, {Z: -1}} {
			if p := here.Add(step); p.In(bounds) {
				visit(m.Index(p))
			}
		}
	}
	var front []int
	enqueue := func(at int) {
		if state[at] == unseen {
			state[at], front = queued, append(front, at)
		}
	}
	for at := range state {
		if state[at] == unseen {
			neighbours(at, func(other int) {
				if state[other] == known {
					enqueue(at)
				}
			})
		}
	}
	for ; len(front) > 0; front = front[1:] {
		var sum, count float32
		neighbours(front[0], func(other int) {
			enqueue(other)
			if state[other] == known {
				sum, count = sum+x[other], count+1
			}
		})
		x[front[0]], state[front[0]] = sum/count, known
	}
	return x
}
