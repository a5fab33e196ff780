package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (e *emitter) label() string {
	e.labels++
	return fmt.Sprintf("l%d", e.labels)
}

// countDown repeats body, at least once, taking step from count until none is left.
func (e *emitter) countDown(count reg.Register, step int, body func()) {
	top := e.label()
	e.Label(top)
	body()
	e.SUBQ(operand.U8(step), count)
	e.JG(operand.LabelRef(top))
}

// countUp repeats body, at least once, for an index from 0 up to end.
func (e *emitter) countUp(end source, step int, body func(index reg.Register)) {
	index, top := e.GP64(), e.label()
	e.XORQ(index, index)
	e.Label(top)
	body(index)
	e.ADDQ(operand.U8(step), index)
	e.CMPQ(index, end)
	e.JL(operand.LabelRef(top))
}

// side returns where the Rows or Cols of the size argument lies.
func (e *emitter) side(name string) memory {
	return must(e.Param("size").Field(name).Resolve()).Addr
}

func (e *emitter) rows() reg.Register { return e.Load(e.Param("size").Field("Rows"), e.GP64()) }

// columns repeats body for each vector's worth of the size argument's columns.
func (e *emitter) columns(body func(col reg.Register)) { e.countUp(e.side("Cols"), e.lanes, body) }

// element addresses a float32 in an array.
func element(base, index reg.Register) memory { return memory{Base: base, Index: index, Scale: 4} }

// A cursor walks through a view.
type cursor struct {
	at, stride reg.Register
	view       string
}

func (c cursor) here() memory  { return memory{Base: c.at} }
func (c cursor) below() memory { return element(c.at, c.stride) }

func (e *emitter) base(view string) reg.Register {
	return e.Load(e.Param(view).Field("base"), e.GP64())
}

func (e *emitter) stride(view string) reg.Register {
	return e.Load(e.Param(view).Field("stride"), e.GP64())
}

// movedTo returns a cursor on the same view, at another place.
func (c cursor) movedTo(at reg.Register) cursor { return cursor{at, c.stride, c.view} }

// beside addresses a value up to two rows and two planes from a cursor. Only a deepView has planes.
func (e *emitter) beside(c cursor, p point) memory {
	if p.z > 0 {
		at := e.Load(e.Param(c.view).Field("gap"), e.GP64())
		e.LEAQ(memory{Base: c.at, Index: at, Scale: uint8(4 * p.z)}, at)
		c.at = at
	}
	rows := [...]memory{c.here(), c.below(), {Base: c.at, Index: c.stride, Scale: 8}}
	return rows[p.y].Offset(4 * p.x)
}

// nextRowOf moves a pointer down a view, for kernels with no register to spare for its stride.
func (e *emitter) nextRowOf(view string, at reg.Register) {
	e.nextRow(cursor{at, e.stride(view), view})
}

// cursor points at the start of a view argument.
func (e *emitter) cursor(name string) cursor { return cursor{e.base(name), e.stride(name), name} }

// cursorAt points at a column in the first row of a view argument.
func (e *emitter) cursorAt(name string, col reg.Register) cursor {
	c := e.cursor(name)
	e.LEAQ(element(c.at, col), c.at)
	return c
}

func (e *emitter) nextRow(cursors ...cursor) {
	for _, c := range cursors {
		e.LEAQ(c.below(), c.at)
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
