package main

import "fmt"

func (f *function) label() string {
	f.labels++
	return fmt.Sprintf("l%d", f.labels)
}

// countDown repeats body, at least once, taking step from count until none is left.
func (e *emitter) countDown(count register, step int, body func()) {
	top := e.label()
	e.mark(top)
	body()
	e.repeat(count, step, top)
}

// countUp repeats body, at least once, for an index from 0 up to end.
func (e *emitter) countUp(end source, step int, body func(index register)) {
	index, top := e.register(), e.label()
	e.clear(index)
	e.mark(top)
	body(index)
	e.increase(index, step)
	e.jumpIf(index, less, end, top)
}

// side returns where the Rows or Cols of the size argument lies.
func (e *emitter) side(name string) memory { return e.field("size", name) }

func (e *emitter) rows() register { return e.clone(e.side("Rows")) }

// columns repeats body for each vector's worth of the size argument's columns.
func (e *emitter) columns(body func(col register)) { e.countUp(e.side("Cols"), e.lanes, body) }

// element addresses a float32 in an array.
func element(base, index register) memory { return memory{Base: base, Index: index, Scale: 4} }

// A cursor walks through a view.
type cursor struct {
	at, stride register
	view       string
}

func (c cursor) here() memory  { return memory{Base: c.at} }
func (c cursor) below() memory { return element(c.at, c.stride) }

func (e *emitter) base(view string) register { return e.clone(e.field(view, "base")) }

func (e *emitter) stride(view string) register { return e.clone(e.field(view, "stride")) }

// movedTo returns a cursor on the same view, at another place.
func (c cursor) movedTo(at register) cursor { return cursor{at, c.stride, c.view} }

// beside addresses a value up to two rows and two planes from a cursor. Only a deepView has planes.
func (e *emitter) beside(c cursor, p point) memory {
	if p.z > 0 {
		at := e.clone(e.field(c.view, "gap"))
		e.point(memory{Base: c.at, Index: at, Scale: uint8(4 * p.z)}, at)
		c.at = at
	}
	rows := [...]memory{c.here(), c.below(), {Base: c.at, Index: c.stride, Scale: 8}}
	return rows[p.y].Offset(4 * p.x)
}

// nextRowOf moves a pointer down a view, for kernels with no register to spare for its stride.
func (e *emitter) nextRowOf(view string, at register) {
	e.nextRow(cursor{at, e.stride(view), view})
}

// cursor points at the start of a view argument.
func (e *emitter) cursor(name string) cursor { return cursor{e.base(name), e.stride(name), name} }

// cursorAt points at a column in the first row of a view argument.
func (e *emitter) cursorAt(name string, col register) cursor {
	c := e.cursor(name)
	e.point(element(c.at, col), c.at)
	return c
}

func (e *emitter) nextRow(cursors ...cursor) {
	for _, c := range cursors {
		e.point(c.below(), c.at)
	}
}

// descend repeats body for each row, moving the cursors down. Events touch
// narrow patches, so their kernels take a column of vectors at a time.
func (e *emitter) descend(cursors []cursor, body func()) {
	e.countDown(e.rows(), 1, func() {
		body()
		e.nextRow(cursors...)
	})
}
