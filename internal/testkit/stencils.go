package testkit

import (
	"cmp"
	"math"

	"example.com/carom/internal/numeric/box"
)

// A tap is the coefficient of the pixel at an offset.
type tap struct {
	offset      box.Point
	coefficient float64
}

func (r Regulariser) stencils() [][]tap {
	down, across, deep := tap{box.Pt(0, 1, 0), 1}, tap{box.Pt(1, 0, 0), 1}, tap{box.Pt(0, 0, 1), 1 / cmp.Or(r.Aspect, 1)}
	forward := func(a tap) []tap { return []tap{a, {box.Point{}, -a.coefficient}} }
	second := func(a tap) []tap {
		c := a.coefficient * a.coefficient
		return []tap{{a.offset, c}, {box.Point{}, -2 * c}, {a.offset.Mul(-1), c}}
	}
	mixed := func(a, b tap) []tap {
		c := math.Sqrt2 * a.coefficient * b.coefficient
		return []tap{{a.offset.Add(b.offset), c}, {a.offset, -c}, {b.offset, -c}, {box.Point{}, c}}
	}
	var inPlane, between [][]tap
	switch r.Order {
	case Zeroth:
		inPlane = [][]tap{{{box.Point{}, 1}}}
	case First:
		inPlane, between = [][]tap{forward(down), forward(across)}, [][]tap{forward(deep)}
	case Second:
		inPlane = [][]tap{second(down), second(across), mixed(down, across)}
		between = [][]tap{second(deep), mixed(deep, down), mixed(deep, across)}
	default:
		panic("testkit: unknown order")
	}
	if r.Planes > 1 {
		return append(inPlane, between...)
	}
	return inPlane
}

// link visits every entry of D: the part and the place of a difference, and a pixel that it reads.
func (r Regulariser) link(rows, cols int, visit func(part, at, pixel int, coefficient float64)) {
	planes := max(1, r.Planes)
	if rows%planes != 0 {
		panic("testkit: the rows are not a whole number of planes")
	}
	size := box.Pt(cols, rows/planes, planes)
	for part, stencil := range r.stencils() {
		exists := box.Sized(size)
		for _, t := range stencil {
			exists = exists.Intersect(box.Sized(size).Sub(t.offset))
		}
		for _, t := range stencil {
			for p := range exists.Points {
				visit(part, size.Index(p), size.Index(p.Add(t.offset)), t.coefficient)
			}
		}
	}
}
