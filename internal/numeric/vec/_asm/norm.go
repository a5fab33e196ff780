package main

// tiny keeps 0·∞ away.
const tiny = 1e-30

// linksAt returns the links across from a column on.
func (e *emitter) linksAt(col register) memory {
	at := e.links("across")
	e.point(element(at, col), at)
	return memory{Base: at}
}

// withWeight lists the cursors that a kernel must move.
func (o operator) withWeight(weight cursor, others ...cursor) []cursor {
	if o.form == even {
		return others
	}
	return append(others, weight)
}

// moving returns the vectors u = w·D(pos + t·vel) of some factors. Oriented ones also get v = D·vel, and others the inner product of the two.
func (e *emitter) moving(o operator, pos, vel, weight cursor, t vector, across memory, down register) (u, v []vector, along vector) {
	ofPos, ofVel := e.differences(o, pos), e.differences(o, vel)
	for k, c := range o.components {
		v = append(v, ofVel(c))
		if o.form != oriented { // a volume has too many components to keep both in registers
			u = append(u, e.linked(e.timesWeight(e.addProduct(ofPos(c), t, v[k]), o, weight.here()), o, c, across, down))
			along = e.dot(along, u[k:], v[k:])
		}
	}
	if o.form == oriented {
		for k, c := range o.components {
			u = append(u, e.linked(e.mul(e.addProduct(ofPos(c), t, v[k]), weight.here()), o, c, across, down))
		}
	}
	return u, v, along
}

func directions(e *emitter, o operator) {
	t, rate := e.scalar("t"), e.zero()
	e.columns(func(col register) {
		inside := e.load(element(e.word("inside"), col))
		flow, gap := e.cursorAt("flow", col), e.word("gap")
		pos := e.cursorAt("pos", col)
		vel := e.cursorAt("vel", col)
		weight := e.cursorAt("weight", col)
		across, down := e.linksAt(col), e.links("down")
		e.descend(o.withWeight(weight, flow, pos, vel), func() {
			u, v, along := e.moving(o, pos, vel, weight, t, across, down)
			edge := e.held(e.edge(o, weight))
			e.orient(u, edge)
			squares := e.dot(e.scalar("softness"), u, u)
			if e.orient(u, edge); edge != nil {
				along = e.dot(nil, u, v)
			}
			scale := e.mul(e.inverseRoot(squares, e.constant(0.5)), e.timesWeight(inside, o, weight.here()))
			e.addProduct(rate, scale, along)
			for k := range o.components {
				e.store(e.mul(u[k], scale), e.componentAt(flow.at, gap, k))
			}
			e.increase(down, 4)
		})
	})
	e.storeTotal(rate, e.address("rate"))
}

// roughness is as in package vec.
const roughness = 5e-4

// reassess spares the Newton step, and adds the most that it could have.
func reassess(e *emitter, o operator) {
	t, before := e.scalar("t"), e.zero()
	e.columns(func(col register) {
		ahead, pos, vel, weight := e.cursorAt("ahead", col), e.cursorAt("pos", col), e.cursorAt("vel", col), e.cursorAt("weight", col)
		sum, old, across, down := e.zero(), e.zero(), e.linksAt(col), e.links("down")
		e.descend(o.withWeight(weight, ahead, pos, vel), func() {
			u, v, along := e.moving(o, pos, vel, weight, t, across, down)
			if edge := e.held(e.edge(o, weight)); edge != nil {
				e.orient(u, edge)
				e.orient(v, edge)
				along = e.dot(nil, u, v)
			}
			rate := e.mul(e.timesWeight(along, o, weight.here()), e.roughInverseRoot(e.dot(e.constant(tiny), u, u)))
			e.addProduct(rate, e.abs(rate), e.constant(roughness))
			e.compute(plus, sum, rate, sum)
			e.compute(plus, old, ahead.here(), old)
			e.store(rate, ahead.here())
			e.increase(down, 4)
		})
		changes := element(e.word("changes"), col) // those of the planes before
		e.store(e.add(e.runningSums(e.subProduct(sum, old, e.scalar("keep")), before), changes), changes)
	})
}

// A site is one vector's worth of factors.
type site struct {
	pixels         cursor
	weight, across memory
	edge           []source
	down           register
	flow           func(k int) memory
}

// alongRows visits the factors row by row, which suits wide patches.
func (e *emitter) alongRows(o operator, body func(site)) {
	flowRow, gap, pixelRow, weight := e.base("flow"), e.word("gap"), e.cursor("u"), e.base("weight")
	across, down := e.links("across"), e.links("down")
	e.countDown(e.rows(), 1, func() {
		flow, pixels := e.clone(flowRow), pixelRow.movedTo(e.clone(pixelRow.at))
		e.columns(func(col register) {
			var edge []source
			if o.form == oriented {
				here := cursor{at: e.register(), stride: e.stride("weight")}
				e.point(element(weight, col), here.at)
				edge = e.edge(o, here)
			}
			body(site{pixels, element(weight, col), element(across, col), edge, down,
				func(k int) memory { return e.componentAt(flow, gap, k) }})
			e.increase(flow, e.bytes())
			e.increase(pixels.at, e.bytes())
		})
		e.increase(down, 4)
		e.nextRow(pixelRow)
		e.nextRowOf("flow", flowRow)
		e.nextRowOf("weight", weight)
	})
}

func ascend(e *emitter, o operator) {
	keep, step, least, half, one := e.scalar("keep"), e.scalar("step"), e.constant(tiny), e.constant(0.5), e.constant(1)
	e.alongRows(o, func(s site) {
		var p []vector
		for k := range o.components {
			p = append(p, e.mul(keep, s.flow(k)))
		}
		e.unorient(p, s.edge)
		var d []vector
		for k, c := range o.components {
			d = append(d, e.linked(e.difference(o, c, s.pixels), o, c, s.across, s.down))
			if o.form != oriented {
				e.addProduct(p[k], step, d[k])
			}
		}
		if o.form == oriented {
			e.orient(d, s.edge)
			for k := range p {
				e.addProduct(p[k], step, d[k])
			}
		}
		limit := one
		if o.form != even {
			limit = e.addProduct(e.load(least), e.load(s.weight), s.weight)
		}
		scale := e.timesWeight(e.inverseRoot(e.max(limit, e.dot(nil, p, p)), half), o, s.weight)
		e.orient(p, s.edge)
		for k := range o.components {
			e.store(e.mul(p[k], scale), s.flow(k))
		}
	})
}

func applyOperator(e *emitter, o operator) {
	e.alongRows(o, func(s site) {
		var d []vector
		w, of := e.load(s.weight), e.differences(o, s.pixels)
		for _, c := range o.components {
			d = append(d, e.mul(of(c), e.linked(w, o, c, s.across, s.down)))
		}
		edge := e.held(s.edge)
		e.orient(d, edge)
		e.orient(d, edge)
		for k := range d {
			e.store(d[k], s.flow(k))
		}
	})
}

func slopes(e *emitter, o operator) {
	softness, half := e.scalar("softness"), e.constant(0.5)
	e.alongRows(o, func(s site) {
		var u []vector
		of := e.differences(o, s.pixels)
		for _, c := range o.components {
			u = append(u, e.linked(of(c), o, c, s.across, s.down))
		}
		edge := e.held(s.edge)
		e.orient(u, edge)
		var scale vector
		if squares := e.dot(nil, u, u); o.form == even {
			scale = e.inverseRoot(e.add(squares, softness), half)
		} else {
			weight := e.mul(e.load(s.weight), s.weight)
			scale = e.mul(e.inverseRoot(e.horner(squares, weight, softness), half), weight)
		}
		e.orient(u, edge)
		for k := range u {
			e.store(e.mul(u[k], scale), s.flow(k))
		}
	})
}

func diverge(e *emitter, o operator) {
	a, b, c := e.scalar("a"), e.scalar("b"), e.scalar("c")
	dst, x, y, flowRow, gap := e.base("dst"), e.base("x"), e.base("y"), e.cursor("flow"), e.word("gap")
	_, last := reads(o.components...)
	e.countDown(e.rows(), 1, func() {
		flow := e.clone(flowRow.at)
		e.columns(func(col register) {
			var pull vector
			for k, c := range o.components {
				own := flowRow.movedTo(e.register())
				e.point(e.componentAt(flow, gap, k), own.at)
				part := e.evaluate(c, e.address("stretch"), func(p point) source { return e.beside(own, last.sub(p)) })
				if k > 0 {
					part = e.add(pull, part)
				}
				pull = part
			}
			e.increase(flow, e.bytes())
			sum := e.addProduct(e.mul(a, element(x, col)), b, element(y, col))
			e.store(e.addProduct(sum, c, pull), element(dst, col))
		})
		e.nextRow(flowRow)
		e.nextRowOf("dst", dst)
		e.nextRowOf("x", x)
		e.nextRowOf("y", y)
	})
}
