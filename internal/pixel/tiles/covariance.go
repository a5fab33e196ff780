package tiles

import (
	"math"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/conv"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/precondition"
)

// A covariance is the matrix M = S·T·S of a bouncer's velocities. S holds the moving
// pixels' speeds, and T correlates neighbours down and across. The state keeps the
// velocities as standard normal variates, which a square root of M turns into the tile's.
type covariance struct {
	speeds       vec.Patch    // zero where nothing moves
	neighbours   conv.Stencil // T
	down, across root
}

// A root is the Cholesky factor of T along one axis, by rows.
type root []link

// A link takes a variate w to v = own·w + previous·(the w before), and back by w = back·v − echo·(the w before).
type link struct{ own, previous, back, echo float32 }

func newRoot(correlation float64, n int) (r root) {
	for previous := 0.0; len(r) < n; {
		own := math.Sqrt(1 - previous*previous)
		r = append(r, link{float32(own), float32(previous), float32(1 / own), float32(previous / own)})
		previous = correlation / own
	}
	return r
}

func neighbourStencil(c precondition.Correlation) conv.Stencil {
	line := func(correlation float64) []float64 {
		if correlation == 0 {
			return []float64{1}
		}
		return []float64{correlation, 1, correlation}
	}
	down, across := line(c.Down), line(c.Across)
	s := conv.Stencil{Size: box.Pt(len(across), len(down), 1), Anchor: box.Pt(len(across)/2, len(down)/2, 0)}
	for _, a := range down {
		for _, b := range across {
			s.Weights = append(s.Weights, a*b)
		}
	}
	return s
}

func newCovariance(t *tile) covariance {
	c := t.graph.Correlation
	return covariance{t.Vel.Like(), neighbourStencil(c), newRoot(c.Down, t.Moving.Dy()), newRoot(c.Across, t.Moving.Dx())}
}

// colour turns a tile's standard variates into its velocities.
func (m *covariance) colour(t *tile) {
	m.speeds.Clear()
	vel, speeds, size := t.Vel.Corner(t.Moving), m.speeds.Corner(t.Moving), t.Moving.Size()
	t.graph.Gather(speeds, t.graph.Speeds, t.OnGrid())
	for first := range box.Sized(size).Rows {
		plane, i := vel.Plane(first.Z), size.Y-1-first.Y
		row, before := plane.Row(i, size.X), float32(0)
		vec.Blend(row, m.down[i].own, row, m.down[i].previous, plane.Row(i-1, size.X), 0, row)
		for j, l := range m.across[:len(row)] {
			row[j], before = l.own*row[j]+l.previous*before, row[j]
		}
	}
	vec.Multiply(vel, vel, speeds, size)
}

// whiten undoes colour.
func (m *covariance) whiten(t *tile) {
	vel, speeds, size := t.Vel.Corner(t.Moving), m.speeds.Corner(t.Moving), t.Moving.Size()
	for first := range box.Sized(size).Rows {
		row, speed, i, w := vel.Run(first, size.X), speeds.Run(first, size.X), first.Y, float32(0)
		for j, l := range m.across[:len(row)] {
			w = l.back*row[j]/speed[j] - l.echo*w
			row[j] = w
		}
		vec.Blend(row, m.down[i].back, row, -m.down[i].echo, vel.Plane(first.Z).Row(i-1, size.X), 0, row)
	}
}
