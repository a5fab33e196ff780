package tiles

import (
	"slices"

	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/random"
)

// candidates are the events that the pixels' own Zig-Zag clocks may have in one short window of time, in order.
//
// Each pixel has a Poisson process of unit density in time and level, and flips at
// the points that lie below its rate. A window needs only those below a bound on the
// rate. With the areas under its bounds laid end to end, a pixel's points are
// exponential masses apart, so one vector pass that drains the masses finds them all.
type candidates struct {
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
func (c *candidates) reset(pixels int, key random.Key) {
	if pixels > cap(c.mass) {
		c.mass, c.spent = vec.Aligned(pixels), make([]uint32, pixels)
		c.points = resize(c.points, pixels)
		c.times = resize(c.times, pixels)
		c.variates = resize(c.variates, pixels)
	}
	c.mass = c.mass[:pixels]
	c.stream.Reset(key)
	c.stream.Exponentials(c.mass)
	c.points, c.times = c.points[:0], append(c.times[:0], 0)
}

func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

func (c *candidates) end() float64 { return c.times[len(c.points)] }

// advance moves on to the next window.
func (c *candidates) advance(m *vec.Pushes, length float64, w vec.Window) {
	start := c.end()
	c.points = c.points[:0]
	for spent := vec.Drain(c.spent, c.mass, m, w); len(spent) > 0; {
		spent = c.refill(spent, 1/w.Span)
	}
	// Independent uniform times need no sort: their order is random, and their gaps are exponential.
	c.shuffle()
	c.space(start, length)
}

// refill adds a point for each spent mass, whose level is how far that is overdrawn, and
// draws the mass up to the next. It returns the pixels whose masses are still spent.
func (c *candidates) refill(spent []uint32, levelPerMass float32) (still []uint32) {
	c.points = slices.Grow(c.points, len(spent))[:len(c.points)+len(spent)]
	added, masses, n := c.points[len(c.points)-len(spent):], c.mass, 0
	for k, gap := range c.draw(c.stream.Exponentials, len(spent)) {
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

func (c *candidates) shuffle() {
	points := c.points
	for k, u := range c.draw(c.stream.Uniforms, len(points)) {
		other := min(k, int(u*float32(k+1)))
		points[k], points[other] = points[other], points[k]
	}
}

func (c *candidates) space(start, length float64) {
	times, sum := resize(c.times, len(c.points)+1), 0.0
	for k, gap := range c.draw(c.stream.Exponentials, len(times)) {
		sum += float64(gap)
		times[k] = sum
	}
	pace := length / sum
	for k, wait := range times {
		times[k] = start + pace*wait
	}
	c.times = times
}

// draw returns n variates, which last until the next call.
func (c *candidates) draw(fill func([]float32), n int) []float32 {
	c.variates = resize(c.variates, vec.RoundUp(n+1, vec.Lanes))
	fill(c.variates)
	return c.variates[:n]
}
