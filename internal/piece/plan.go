// Package piece cuts a picture into overlapping pieces, each of which can be restored by itself.
package piece

import (
	"iter"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/picture"
)

// A Plan cuts a picture along a grid. Its lengths count observations.
type Plan struct {
	Whole box.Point `json:"whole"`
	// Counts are the pieces along each axis. They are numbered from 0, by plane, row and column.
	Counts box.Point `json:"counts"`
	// Every cut lies at a multiple of Step.
	Step box.Point `json:"step"`
	// Margin is how far a piece sees beyond the part that it answers for.
	Margin box.Point `json:"margin"`
}

func along(p box.Point) [3]int { return [3]int{p.X, p.Y, p.Z} }

func point(a [3]int) box.Point { return box.Pt(a[0], a[1], a[2]) }

// Len returns the number of pieces.
func (p Plan) Len() int { return p.Counts.Count() }

// cut returns where the k-th piece begins along an axis. The outer ones have one margin less, so they answer for more.
func (p Plan) cut(axis, k int) int {
	length, count, step := along(p.Whole)[axis], along(p.Counts)[axis], along(p.Step)[axis]
	if k == 0 || k == count {
		return min(k, 1) * length
	}
	margin := min(along(p.Margin)[axis], length/(count+2))
	return (margin + k*(length-2*margin)/count + step/2) / step * step
}

// Core returns the part of the picture that a piece answers for.
func (p Plan) Core(k int) box.Box {
	var from, to [3]int
	for axis, place := range along(p.Counts.Place(k)) {
		from[axis], to[axis] = p.cut(axis, place), p.cut(axis, place+1)
	}
	return box.Between(point(from), point(to))
}

// Around returns a box with its margin, as far as the picture goes.
func (p Plan) Around(b box.Box) box.Box { return b.Grow(p.Margin).Intersect(box.Sized(p.Whole)) }

// Widen returns a box in the picture that holds another, and has at least some size that the picture has.
func (p Plan) Widen(b box.Box, least box.Point) box.Box {
	size := b.Size().Max(least)
	more := size.Sub(b.Size())
	return box.At(b.Min().Sub(box.Pt(more.X/2, more.Y/2, more.Z/2)).Max(box.Point{}).Min(p.Whole.Sub(size)), size)
}

// Owner returns the piece in whose core a point of the picture lies.
func (p Plan) Owner(at box.Point) int {
	var place [3]int
	for axis, x := range along(at) {
		for place[axis]+1 < along(p.Counts)[axis] && p.cut(axis, place[axis]+1) <= x {
			place[axis]++
		}
	}
	return p.Counts.Index(point(place))
}

// Sizes returns the least core and the greatest piece, along each axis.
func (p Plan) Sizes() (core, piece box.Point) {
	least, most := along(p.Whole), [3]int{}
	for axis, count := range along(p.Counts) {
		for k := range count {
			from, to, margin := p.cut(axis, k), p.cut(axis, k+1), along(p.Margin)[axis]
			least[axis] = min(least[axis], to-from)
			most[axis] = max(most[axis], min(to+margin, along(p.Whole)[axis])-max(0, from-margin))
		}
	}
	return point(least), point(most)
}

// Valid reports whether every piece has something to answer for.
func (p Plan) Valid() bool {
	one := box.Cube(1)
	if p.Counts.Min(p.Step).Min(p.Margin.Add(one)).Min(one) != one || p.Counts.Min(p.Whole) != p.Counts {
		return false
	}
	core, _ := p.Sizes()
	return core.Min(one) == one
}

// Split returns the plan for n pieces whose largest is least, once a rim is added to its size.
// It fails if the picture is too small for so many.
func (p Plan) Split(n int, rim box.Point) (best Plan, ok bool) {
	least := 0
	for planes := range divisors(n) {
		for rows := range divisors(n / planes) {
			if p.Counts = box.Pt(n/planes/rows, rows, planes); !p.Valid() {
				continue
			}
			if _, size := p.Sizes(); !ok || size.Add(rim).Count() < least {
				best, least, ok = p, size.Add(rim).Count(), true
			}
		}
	}
	return best, ok
}

func divisors(n int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for d := 1; d*d <= n; d++ {
			if n%d == 0 && (!yield(d) || d*d < n && !yield(n/d)) {
				return
			}
		}
	}
}

// A Seam is the two layers of observations at which two cores touch.
type Seam struct {
	First, Second int
	box.Box
}

// Seams yields them all.
func (p Plan) Seams(yield func(Seam) bool) {
	for k := range p.Len() {
		for _, step := range []box.Point{{X: 1}, {Y: 1}, {Z: 1}} {
			if next := p.Counts.Place(k).Add(step); next.In(box.Sized(p.Counts)) {
				other := p.Counts.Index(next)
				if !yield(Seam{k, other, p.Core(k).Grow(step).Intersect(p.Core(other).Grow(step))}) {
					return
				}
			}
		}
	}
}

// Aligned returns the plan with a Step at which no cut passes through a square of any of the sides, in pixels of which bin span an observation.
func (p Plan) Aligned(sides []int, bin int) Plan {
	step := 1
	for _, side := range sides {
		step = min(1<<30, step/gcd(step, side)*side)
	}
	inPlane := step / gcd(step, bin)
	p.Step = box.Pt(inPlane, inPlane, step)
	return p
}

// Suits reports whether moving the cuts to the multiples of such a side would leave the pieces about even.
func (p Plan) Suits(side, bin int) bool {
	core, _ := p.Sizes()
	core = picture.Finer(core, bin)
	even := func(count, length int) bool { return count == 1 || 4*side <= length }
	return even(p.Counts.X, core.X) && even(p.Counts.Y, core.Y) && even(p.Counts.Z, core.Z)
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
