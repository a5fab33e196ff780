package eventqueue

import (
	"cmp"

	"github.com/emirpasic/gods/trees/redblacktree"
)

// A Tree is a Queue on the red-black tree of the gods library. It is the
// Tournament's oracle and baseline. The zero value is ready for Reset.
type Tree struct {
	tree  *redblacktree.Tree
	times []float64
}

type entry struct {
	time  float64
	clock int
}

func compareEntries(a, b any) int {
	x, y := a.(entry), b.(entry)
	return cmp.Or(cmp.Compare(x.time, y.time), cmp.Compare(x.clock, y.clock))
}

// Reset implements Queue.
func (q *Tree) Reset(times []float64) {
	q.tree, q.times = redblacktree.NewWith(compareEntries), append(q.times[:0], times...)
	for clock, time := range times {
		q.tree.Put(entry{time, clock}, nil)
	}
}

// Set implements Queue.
func (q *Tree) Set(clock int, time float64) {
	q.tree.Remove(entry{q.times[clock], clock})
	q.tree.Put(entry{time, clock}, nil)
	q.times[clock] = time
}

// Earliest implements Queue.
func (q *Tree) Earliest() int { return q.tree.Left().Key.(entry).clock }
