package eventqueue

import (
	"math"
	"math/bits"
)

// A Queue finds the earliest of a fixed set of clocks. Times are not negative,
// and may be infinite. Of n clocks, those whose times agree to a relative
// n·2⁻⁵¹ may come out in either order.
type Queue interface {
	// Reset replaces all clocks. There is at least one.
	Reset(times []float64)
	// Set changes one clock.
	Set(clock int, time float64)
	// Earliest returns the clock that rings first.
	Earliest() int
}

// A Tournament is a Queue that allocates only when it grows. Unlike a heap's,
// its updates take a path that is known beforehand, so they never mispredict.
// The zero value is ready for Reset.
type Tournament struct {
	// Node i holds the lesser of nodes 2i and 2i+1, and the leaves follow the inner
	// nodes. A key is a time's bits, which sort as the time does, with the clock in
	// place of the lowest.
	keys      []uint64
	clockBits uint64
}

func (q *Tournament) key(clock int, time float64) uint64 {
	return math.Float64bits(time)&^q.clockBits | uint64(clock)
}

// Reset implements Queue.
func (q *Tournament) Reset(times []float64) {
	leaves := 1 << bits.Len(uint(len(times)-1))
	if cap(q.keys) < 2*leaves {
		q.keys = make([]uint64, 2*leaves)
	}
	q.keys, q.clockBits = q.keys[:2*leaves], uint64(leaves-1)
	for clock := range leaves {
		q.keys[leaves+clock] = math.MaxUint64
		if clock < len(times) {
			q.keys[leaves+clock] = q.key(clock, times[clock])
		}
	}
	for node := leaves - 1; node > 0; node-- {
		q.keys[node] = min(q.keys[2*node], q.keys[2*node+1])
	}
}

// Set implements Queue.
func (q *Tournament) Set(clock int, time float64) {
	keys, key := q.keys, q.key(clock, time)
	for node := uint(len(keys)/2 + clock); node > 1; node /= 2 {
		keys[node] = key
		key = min(key, keys[node^1])
	}
	keys[1] = key
}

// Earliest implements Queue.
func (q *Tournament) Earliest() int { return int(q.keys[1] & q.clockBits) }
