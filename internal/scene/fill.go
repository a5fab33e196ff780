package scene

import (
	"image"

	"example.com/carom/internal/vec"
)

// Filled returns the observations, in the field's units, spread outward into the
// pixels that have none.
func (f *Field) Filled() []float32 {
	x := make([]float32, f.Pixels())
	vec.Narrow(x, f.Observed, f.Centre, 1/f.Unit)
	const unseen, queued, known = 0, 1, 2
	state, bounds := make([]uint8, len(x)), f.Bounds()
	for at, seen := range f.Seen {
		state[at] = known * uint8(seen)
	}
	neighbours := func(at int, visit func(int)) {
		for _, step := range [...]image.Point{{X: 1}, {X: -1}, {Y: 1}, {Y: -1}} {
			if p := step.Add(image.Pt(at%bounds.Max.X, at/bounds.Max.X)); p.In(bounds) {
				visit(f.Index(p))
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
