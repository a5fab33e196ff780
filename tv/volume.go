package tv

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/internal/box"
)

// A Volume is an Order on three axes, for a matrix that holds so many planes one under another. First gains the
// forward difference between planes. Second gains x₊ − 2x + x₋ between them, and its mixed differences down and across.
type Volume struct {
	Order  Order
	Planes int
	// Aspect is the planes' spacing over the pixels', which divides each difference between planes. The default is 1.
	Aspect float64
}

// A tap is the coefficient of the pixel at an offset.
type tap struct {
	offset      box.Point
	coefficient float64
}

func (v Volume) stencils() [][]tap {
	down, across, deep := tap{box.Pt(0, 1, 0), 1}, tap{box.Pt(1, 0, 0), 1}, tap{box.Pt(0, 0, 1), 1 / cmp.Or(v.Aspect, 1)}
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
	switch v.Order {
	case Zeroth:
		inPlane = [][]tap{{{box.Point{}, 1}}}
	case First:
		inPlane, between = [][]tap{forward(down), forward(across)}, [][]tap{forward(deep)}
	case Second:
		inPlane = [][]tap{second(down), second(across), mixed(down, across)}
		between = [][]tap{second(deep), mixed(deep, down), mixed(deep, across)}
	default:
		panic("tv: unknown order")
	}
	if v.Planes > 1 {
		return append(inPlane, between...)
	}
	return inPlane
}

// link visits every entry of D: the part and the place of a difference, and a pixel that it reads.
func (v Volume) link(rows, cols int, visit func(part, at, pixel int, coefficient float64)) {
	planes := max(1, v.Planes)
	if rows%planes != 0 {
		panic("tv: the rows are not a whole number of planes")
	}
	size := box.Pt(cols, rows/planes, planes)
	for part, stencil := range v.stencils() {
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

func values(m *mat.Dense) []float64 { return m.RawMatrix().Data }

// Differences is as in Order. The parts within a plane come first.
func (v Volume) Differences(x mat.Matrix) (parts []*mat.Dense) {
	rows, cols := x.Dims()
	for range v.stencils() {
		parts = append(parts, mat.NewDense(rows, cols, nil))
	}
	pixels := values(mat.DenseCopyOf(x))
	v.link(rows, cols, func(part, at, pixel int, coefficient float64) { values(parts[part])[at] += coefficient * pixels[pixel] })
	return parts
}

// Adjoint applies the transpose of Differences.
func (v Volume) Adjoint(parts []*mat.Dense) *mat.Dense {
	rows, cols := parts[0].Dims()
	x := mat.NewDense(rows, cols, nil)
	v.link(rows, cols, func(part, at, pixel int, coefficient float64) {
		values(x)[pixel] += coefficient * parts[part].At(at/cols, at%cols)
	})
	return x
}

// Value is as in Order.
func (v Volume) Value(x, weights mat.Matrix) float64 { return toForces(v.Differences(x), weights) }

// Gradient is as in Order.
func (v Volume) Gradient(x, weights mat.Matrix) *mat.Dense {
	parts := v.Differences(x)
	toForces(parts, weights)
	return v.Adjoint(parts)
}
