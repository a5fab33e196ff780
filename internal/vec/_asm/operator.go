package main

import (
	"image"
	"math"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// An operator and its components are as in package vec.
type (
	operator struct {
		components []component
		form       form
	}
	component struct {
		scale       float64
		plus, minus []image.Point
	}
)

// A form is as vec.Form.
type form int

const (
	weighted form = iota
	oriented
	even
)

var (
	here, diagonal            = image.Pt(0, 0), image.Pt(1, 1)
	left, right, above, below = image.Pt(-1, 0), image.Pt(1, 0), image.Pt(0, -1), image.Pt(0, 1)
)

// operators are in the order of vec.Operator's kernel numbers.
var operators = [][]component{
	{
		{1, []image.Point{right}, []image.Point{here}},
		{1, []image.Point{below}, []image.Point{here}},
	},
	{
		{1, []image.Point{left, right}, []image.Point{here, here}},
		{1, []image.Point{above, below}, []image.Point{here, here}},
		{math.Sqrt2, []image.Point{diagonal, here}, []image.Point{below, right}},
	},
	{{1, []image.Point{here}, nil}},
}

// forEachOperator makes a kernel that has a body for each operator in each form, and picks one by its first argument.
func forEachOperator(body func(*emitter, operator), forms ...form) func(*emitter) {
	return func(e *emitter) {
		var all []operator
		for _, components := range operators {
			for _, f := range forms {
				all = append(all, operator{components, f})
			}
		}
		last := len(all) - 1
		for kernel, o := range all[:last] {
			next := e.label()
			e.CMPQ(e.address("kernel"), operand.U8(kernel))
			e.JNE(operand.LabelRef(next))
			e.emit(func(e *emitter) { body(e, o) }, e.lanes)
			e.Label(next)
		}
		body(e, all[last])
	}
}

// timesWeight multiplies v by the weight at a place.
func (e *emitter) timesWeight(v vector, o operator, weight source) vector {
	if o.form == even {
		return v
	}
	return e.mul(v, weight)
}

// edge returns the places of an oriented factor's edge vector, which follow its weight by quarters of the stride.
func (e *emitter) edge(o operator, weight cursor) (places []source) {
	if o.form != oriented {
		return nil
	}
	first := e.GP64()
	e.LEAQ(memory{Base: weight.at, Index: weight.stride, Scale: 1}, first)
	for k := range o.components {
		place := memory{Base: first}
		if k > 0 {
			place.Index, place.Scale = weight.stride, uint8(k)
		}
		places = append(places, place)
	}
	return places
}

// along returns the inner product of d with an edge vector.
func (e *emitter) along(d []vector, edge []source) vector {
	sum := e.mul(d[0], edge[0])
	for k := 1; k < len(d); k++ {
		e.addProduct(sum, d[k], edge[k])
	}
	return sum
}

// orient replaces d by d − s(s·d), if there is an edge vector s.
func (e *emitter) orient(d []vector, edge []source) {
	if edge != nil {
		e.remove(d, e.along(d, edge), edge)
	}
}

// unorient undoes orient.
func (e *emitter) unorient(d []vector, edge []source) {
	if edge != nil {
		gap := e.constant(-1)
		for _, s := range edge {
			e.addProduct(gap, e.load(s), s)
		}
		e.remove(d, e.apply(e.VDIVPS, e.along(d, edge), gap), edge)
	}
}

func (e *emitter) remove(d []vector, amount vector, edge []source) {
	for k := range d {
		e.subProduct(d[k], amount, edge[k])
	}
}

func (c component) reads() (r image.Rectangle) {
	for _, points := range [][]image.Point{c.plus, c.minus} {
		for _, p := range points {
			r = r.Union(image.Rectangle{Min: p, Max: p.Add(image.Pt(1, 1))})
		}
	}
	return r
}

func (o operator) reads() (r image.Rectangle) {
	for _, c := range o.components {
		r = r.Union(c.reads())
	}
	return r
}

// beside addresses a value up to two rows below a cursor.
func (c cursor) beside(p image.Point) memory {
	rows := [...]memory{c.here(), c.below(), {Base: c.at, Index: c.stride, Scale: 8}}
	return rows[p.Y].Offset(4 * p.X)
}

// evaluate returns a component, from the places of its pixels.
func (e *emitter) evaluate(c component, place func(image.Point) memory) (sum vector) {
	for k, plus := range c.plus {
		pair := e.load(place(plus))
		if c.minus != nil {
			pair = e.sub(pair, place(c.minus[k]))
		}
		if k > 0 {
			pair = e.add(sum, pair)
		}
		sum = pair
	}
	if c.scale != 1 {
		sum = e.mul(sum, e.constant(c.scale))
	}
	return sum
}

// difference returns a component of the factor whose first pixel is at the cursor.
func (e *emitter) difference(o operator, c component, x cursor) vector {
	return e.evaluate(c, func(p image.Point) memory { return x.beside(p.Sub(o.reads().Min)) })
}

// linked multiplies v by the links that a component reads across.
func (e *emitter) linked(v vector, o operator, c component, across memory, down reg.Register) vector {
	r := c.reads().Sub(o.reads().Min)
	for col := r.Min.X; col < r.Max.X-1; col++ {
		v = e.mul(v, across.Offset(4*col))
	}
	for row := r.Min.Y; row < r.Max.Y-1; row++ {
		v = e.mul(v, e.broadcast(memory{Base: down, Disp: 4 * row}))
	}
	return v
}

// dot returns the inner product of two factors' vectors, plus start unless that is nil.
func (e *emitter) dot(start vector, a, b []vector) vector {
	for k := range a {
		if start == nil {
			start = e.mul(a[k], b[k])
		} else {
			e.addProduct(start, a[k], b[k])
		}
	}
	return start
}

// componentAt addresses a component of a flow.
func componentAt(flow, gap reg.Register, k int) memory {
	return cursor{flow, gap}.beside(image.Pt(0, k))
}
