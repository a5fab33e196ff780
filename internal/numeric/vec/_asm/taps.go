package main

const (
	tapBytes  = 8
	groupRows = 4
)

// weigh sums count taps, moving the pointer past them. Each sum takes its values
// from one of the places that spread finds around the tap's address.
func (e *emitter) weigh(taps, src register, spread func(register) []memory) []vector {
	at := e.register()
	places := spread(at)
	e.perTurn = max(e.perTurn, len(places)*e.lanes)
	sums := make([]vector, len(places))
	for i := range sums {
		sums[i] = e.zero()
	}
	e.countDown(e.word("count"), 1, func() {
		e.loadInt32(memory{Base: taps}, at)
		e.point(element(src, at), at)
		weight := e.broadcast(memory{Base: taps, Disp: 4})
		for i, place := range places {
			e.addProduct(sums[i], weight, place)
		}
		e.increase(taps, tapBytes)
	})
	return sums
}

// A rowGroup addresses four rows without a register for each.
type rowGroup struct{ stride, triple register }

func (e *emitter) rowGroup(c cursor) rowGroup {
	triple := e.pointer(memory{Base: c.stride, Index: c.stride, Scale: 2})
	return rowGroup{c.stride, triple}
}

func (g rowGroup) rows(at register) []memory {
	return []memory{{Base: at}, element(at, g.stride), {Base: at, Index: g.stride, Scale: 8}, element(at, g.triple)}
}

// skip returns a new pointer, a group of rows below at.
func (e *emitter) skip(g rowGroup, at register) register {
	below := e.pointer(memory{Base: at, Index: g.stride, Scale: 8})
	e.point(memory{Base: below, Index: g.stride, Scale: 8}, below)
	return below
}

// sideBySide lists the addresses of several vectors in each row.
func (e *emitter) sideBySide(rows []memory, vectors int) (places []memory) {
	for _, row := range rows {
		for v := range vectors {
			places = append(places, row.Offset(v*e.bytes()))
		}
	}
	return places
}

func correlate(e *emitter) {
	dst, src := e.cursor("dst"), e.cursor("src")
	dstRows, srcRows := e.rowGroup(dst), e.rowGroup(src)
	e.countDown(e.rows(), groupRows, func() {
		to, from, left := e.clone(dst.at), e.clone(src.at), e.register()
		group := func(vectors int) {
			sums := e.weigh(e.word("taps"), from, func(at register) []memory {
				return e.sideBySide(srcRows.rows(at), vectors)
			})
			for i, place := range e.sideBySide(dstRows.rows(to), vectors) {
				e.store(sums[i], place)
			}
		}
		// Two vectors a row give eight sums, enough to hide the latency of each.
		pairs, single, done := e.label(), e.label(), e.label()
		e.move(e.side("Cols"), left)
		e.mark(pairs)
		if e.lanes == mostLanes {
			e.jumpIf(left, equal, immediate(e.lanes), single)
		}
		group(2)
		e.increase(to, 2*e.bytes())
		e.increase(from, 2*e.bytes())
		e.repeat(left, 2*e.lanes, pairs)
		if e.lanes == mostLanes {
			e.jump(done)
			e.mark(single)
			group(1)
			e.mark(done)
		}
		e.move(e.skip(dstRows, dst.at), dst.at)
		e.move(e.skip(srcRows, src.at), src.at)
	})
}
