package pixelgraph

import (
	"slices"

	"example.com/carom/internal/random"
	"example.com/carom/internal/vec"
)

// An agenda is the queue of the pixels' own Zig-Zag clocks, for one short window of time.
//
// Each pixel has a Poisson process of unit density in time and level, and flips at
// the points that lie below its rate. A window needs only those below a bound on the
// rate. With the areas under its bounds laid end to end, a pixel's points are
// exponential masses apart, so one vector pass that drains the masses finds them all.
type agenda struct {
	mass   []float32 // what each pixel has left before its next point
	stream random.Stream

	// points are in the order of their times. The last time is the window's end.
	points []point
	times  []float64

	spent    []uint32
	variates []float32
}

// A point makes a pixel flip, if its rate is then above the level.
type point struct {
	pixel uint32
	level float32
}

// reset draws new masses for some pixels, a multiple of vec.Lanes, and leaves an empty window at time 0.
func (a *agenda) reset(pixels int, key random.Key) {
	if pixels > cap(a.mass) {
		a.mass, a.spent = vec.Aligned(pixels), make([]uint32, pixels)
		a.points = resize(a.points, pixels)
		a.times = resize(a.times, pixels)
		a.variates = resize(a.variates, pixels)
	}
	a.mass = a.mass[:pixels]
	a.stream.Reset(key)
	a.stream.Exponentials(a.mass)
	a.points, a.times = a.points[:0], append(a.times[:0], 0)
}

func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

func (a *agenda) end() float64 { return a.times[len(a.points)] }

// advance moves on to the next window.
func (a *agenda) advance(m *vec.Pushes, length float64, w vec.Window) {
	start := a.end()
	a.points = a.points[:0]
	for spent := vec.Drain(a.spent, a.mass, m, w); len(spent) > 0; {
		spent = a.refill(spent, 1/w.Span)
	}
	// Independent uniform times need no sort: their order is random, and their gaps are exponential.
	a.shuffle()
	a.space(start, length)
}

// refill adds a point for each spent mass, whose level is how far that is overdrawn, and
// draws the mass up to the next. It returns the pixels whose masses are still spent.
func (a *agenda) refill(spent []uint32, levelPerMass float32) (still []uint32) {
	a.points = slices.Grow(a.points, len(spent))[:len(a.points)+len(spent)]
	added, masses, n := a.points[len(a.points)-len(spent):], a.mass, 0
	for k, gap := range a.draw(a.stream.Exponentials, len(spent)) {
		pixel := spent[k]
		mass := masses[pixel]
		added[k], masses[pixel] = point{pixel, -mass * levelPerMass}, mass+gap
		if mass+gap < 0 {
			spent[n] = pixel
			n++
		}
	}
	return spent[:n]
}

func (a *agenda) shuffle() {
	points := a.points
	for k, u := range a.draw(a.stream.Uniforms, len(points)) {
		other := min(k, int(u*float32(k+1)))
		points[k], points[other] = points[other], points[k]
	}
}

func (a *agenda) space(start, length float64) {
	times, sum := resize(a.times, len(a.points)+1), 0.0
	for k, gap := range a.draw(a.stream.Exponentials, len(times)) {
		sum += float64(gap)
		times[k] = sum
	}
	pace := length / sum
	for k, wait := range times {
		times[k] = start + pace*wait
	}
	a.times = times
}

// draw returns n variates, which last until the next call.
func (a *agenda) draw(fill func([]float32), n int) []float32 {
	a.variates = resize(a.variates, vec.RoundUp(n+1, vec.Lanes))
	fill(a.variates)
	return a.variates[:n]
}
