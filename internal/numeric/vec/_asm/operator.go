package main

import (
	"math"
	"slices"
)

// An operator and its components are as in package vec.
type (
	operator struct {
		components []component
		form       form
	}
	component struct {
		scale       float64
		plus, minus []point
	}
	point struct{ x, y, z int }
)

func (p point) add(q point) point { return point{p.x + q.x, p.y + q.y, p.z + q.z} }
func (p point) sub(q point) point { return point{p.x - q.x, p.y - q.y, p.z - q.z} }

// A form is as vec.Form.
type form int

const (
	weighted form = iota
	oriented
	even
	forms
)

var here, across, down, behind = point{}, point{x: 1}, point{y: 1}, point{z: 1}

func forward(step point) component { return component{1, []point{step}, []point{here}} }
func second(step point) component {
	return component{1, []point{here.sub(step), step}, []point{here, here}}
}
func mixed(one, other point) component {
	return component{math.Sqrt2, []point{one.add(other), here}, []point{other, one}}
}

// operators are in the order of vec.Operator's kernel numbers.
var operators = [][]component{
	{forward(across), forward(down)},
	{second(across), second(down), mixed(across, down)},
	{{1, []point{here}, nil}},
	{forward(across), forward(down), forward(behind)},
	{second(across), second(down), mixed(across, down), second(behind), mixed(across, behind), mixed(down, behind)},
}

var (
	operatorNames = []string{"first differences", "second differences", "identity", "first differences in 3-D", "second differences in 3-D"}
	formNames     = []string{"weighted", "oriented", "even"}
)

// forEachOperator returns a body for each operator in each of some forms.
func forEachOperator(describe func(*emitter, operator), wanted ...form) (bodies []body) {
	for k, components := range operators {
		for _, f := range wanted {
			if first, last := reads(components...); f == oriented && first.z < last.z {
				continue
			}
			name := operatorNames[k] + ", " + formNames[f]
			bodies = append(bodies, body{k*int(forms) + int(f), name, mostLanes, func(e *emitter) { describe(e, operator{components, f}) }})
		}
	}
	return bodies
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
	first := e.pointer(memory{Base: weight.at, Index: weight.stride, Scale: 1})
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
		e.remove(d, e.div(e.along(d, edge), gap), edge)
	}
}

func (e *emitter) remove(d []vector, amount vector, edge []source) {
	for k := range d {
		e.subProduct(d[k], amount, edge[k])
	}
}

// reads returns the first and the last corner of the pixels that some components read.
func reads(components ...component) (first, last point) {
	first, last = components[0].plus[0], components[0].plus[0]
	for _, c := range components {
		for _, p := range slices.Concat(c.plus, c.minus) {
			first = point{min(first.x, p.x), min(first.y, p.y), min(first.z, p.z)}
			last = point{max(last.x, p.x), max(last.y, p.y), max(last.z, p.z)}
		}
	}
	return first, last
}

// evaluate returns a component, from the places of its pixels. stretch multiplies each difference between planes.
func (e *emitter) evaluate(c component, stretch memory, place func(point) source) (sum vector) {
	for k, p := range c.plus {
		pair := e.load(place(p))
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
	for first, last := reads(c); first.z < last.z; first.z++ {
		sum = e.mul(sum, e.broadcast(stretch))
	}
	return sum
}

// difference returns a component of the factor whose first pixel is at the cursor.
func (e *emitter) difference(o operator, c component, x cursor) vector {
	corner, _ := reads(o.components...)
	stretch := e.field("links", "stretch")
	return e.evaluate(c, stretch, func(p point) source { return e.beside(x, p.sub(corner)) })
}

// differences returns a function that gives each component in turn. In a plane it loads each pixel once,
// since loads, most of them unaligned, are what limits these kernels. A volume has too few registers for that.
func (e *emitter) differences(o operator, x cursor) func(component) vector {
	corner, last := reads(o.components...)
	if corner.z < last.z {
		return func(c component) vector { return e.difference(o, c, x) }
	}
	uses, loaded := map[point]int{}, map[point]vector{}
	for _, c := range o.components {
		for _, p := range slices.Concat(c.plus, c.minus) {
			uses[p]++
		}
	}
	return func(c component) vector {
		return e.evaluate(c, memory{}, func(p point) source {
			if uses[p] == 1 {
				return e.beside(x, p.sub(corner))
			}
			if loaded[p] == nil {
				loaded[p] = e.load(e.beside(x, p.sub(corner)))
			}
			return loaded[p]
		})
	}
}

// held loads some values that are needed several times.
func (e *emitter) held(places []source) (values []source) {
	for _, place := range places {
		values = append(values, e.load(place))
	}
	return values
}

// links loads the pointer to those along an axis.
func (e *emitter) links(axis string) register { return e.clone(e.field("links", axis)) }

// linked multiplies v by the links that a component reads across.
func (e *emitter) linked(v vector, o operator, c component, across memory, down register) vector {
	corner, _ := reads(o.components...)
	first, last := reads(c)
	first, last = first.sub(corner), last.sub(corner)
	for col := first.x; col < last.x; col++ {
		v = e.mul(v, across.Offset(4*col))
	}
	for row := first.y; row < last.y; row++ {
		v = e.mul(v, e.broadcast(memory{Base: down, Disp: 4 * row}))
	}
	for plane := first.z; plane < last.z; plane++ {
		v = e.mul(v, e.broadcast(memory{Base: e.links("deep"), Disp: 4 * plane}))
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
func (e *emitter) componentAt(flow, gap register, k int) memory {
	if k >= 3 {
		third := e.pointer(memory{Base: gap, Index: gap, Scale: 2})
		e.point(element(flow, third), third)
		flow, k = third, k-3
	}
	return e.beside(cursor{at: flow, stride: gap}, point{y: k})
}
