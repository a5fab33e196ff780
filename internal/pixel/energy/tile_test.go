package energy_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/grid"
)

// moving returns a tile in which a rectangle of x moves, and the velocity of every pixel.
func (s subject) moving(t *rapid.T, x []float32) (*energy.Tile, []float32) {
	span := func(a grid.Axis, band int) (from, to int) {
		from = rapid.IntRange(0, a.Pixels-1).Draw(t, "from")
		if a.Wraps {
			return from, from + rapid.IntRange(1, a.Pixels-band).Draw(t, "length")
		}
		return from, rapid.IntRange(from+1, a.Pixels).Draw(t, "to")
	}
	var from, to box.Point
	from.Y, to.Y = span(s.Rows, s.Band().Y)
	from.Z, to.Z = span(s.Planes, s.Band().Z)
	from.X, to.X = span(s.Cols, s.Band().X)
	onGrid := box.Between(from, to)
	around := onGrid.Grow(s.Halo())
	size := around.Size().Add(box.Cube(energy.WidestHaloBlock).Min(around.Size()).Span())
	tile := &energy.Tile{
		Field: s.Field, Origin: around.Min(), Moving: onGrid.Sub(around.Min()), X: make([]float64, len(x)),
		Size: size, Pos: vec.NewPadded(size, box.Point{}), Vel: vec.NewPadded(size, box.Point{}),
		Block: rapid.SampledFrom([]int{0, 1, 5}).Draw(t, "block"),
	}
	vec.Widen(tile.X, x, s.Centre, unit)
	s.Gather(tile.Pos, x, around)
	v, noise := make([]float32, len(x)), s.noise(7)
	s.eachMoving(tile, func(p box.Point, at int) { v[at], *tile.Vel.Cell(p) = noise[at], noise[at] })
	return tile, v
}

func (s subject) eachMoving(tile *energy.Tile, visit func(p box.Point, at int)) {
	for p := range tile.Moving.Points {
		visit(p, s.Index(p.Add(tile.Origin).Mod(s.Size())))
	}
}

// gradientAt returns the definition's at x + now·v.
func (s subject) gradientAt(x, v []float32, now float32) []float64 {
	moved := make([]float32, len(x))
	vec.Blend(moved, 1, x, now, v, 0, v)
	_, gradient := s.define(moved)
	return gradient
}

func TestClocksAddUpToTheRateAndKeepTheirBounds(outer *testing.T) {
	forEachTerm(outer, 20, 24, func(t *rapid.T, s subject) {
		x := s.noise(1)
		tile, v := s.moving(t, x)
		clocks := s.NewClocks(tile)
		count := clocks.Load()
		for _, now := range []float64{0, 0.02, 0.7} {
			var sum, want, size float64
			for clock := range count {
				bound := clocks.Propose(clock, now, 1e-12).Bound
				rate := clocks.Rate(clock, now)
				if s.Limits().Kinked() && rate > bound {
					t.Errorf("%s has the rate %g, above its bound %g", clocks.Describe(clock), rate, bound)
				}
				sum += rate
			}
			for i, g := range s.gradientAt(x, v, float32(now)) {
				want, size = want+g*float64(v[i]), size+math.Abs(g*float64(v[i]))
			}
			if !(math.Abs(sum-want) <= 1e-3+1e-4*size) {
				t.Errorf("at time %g the rates add up to %g, want %g", now, sum, want)
			}
		}
	})
}

func TestTheForceIsTheGradientThroughFlips(outer *testing.T) {
	forEachTerm(outer, 12, 20, func(t *rapid.T, s subject) {
		x := s.noise(1)
		tile, v := s.moving(t, x)
		force, linear := s.NewForce(tile), energy.Linear{Force: tile.Vel.Like(), Jerk: tile.Vel.Like()}
		force.Load(linear)
		const now = 0.5
		s.eachMoving(tile, func(p box.Point, at int) {
			if at%3 == 0 { // at time 0, so that no position changes
				force.Flipped(linear, p, -2*v[at], 0)
				v[at], *tile.Vel.Cell(p) = -v[at], -v[at]
			}
		})
		want := s.gradientAt(x, v, now)
		tolerance := 1e-3 + 1e-4*floats.Norm(want, math.Inf(1))
		s.eachMoving(tile, func(p box.Point, at int) {
			got := *linear.Force.Cell(p) + now**linear.Jerk.Cell(p) + force.Bounded(p, now)
			if !(math.Abs(float64(got)-want[at]) < tolerance) {
				t.Fatalf("the force on %v is %g, want %g", p, got, want[at])
			}
		})
	})
}
