package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// differences returns the forward differences at a cursor.
func (e *emitter) differences(c cursor) (across, down vector) {
	here := e.load(c.here())
	return e.sub(e.load(c.right()), here), e.sub(e.load(c.below()), here)
}

// nextValue broadcasts the float32 at a pointer, and moves the pointer on.
func (e *emitter) nextValue(pointer reg.Register) vector {
	v := e.broadcast(memory{Base: pointer})
	e.ADDQ(operand.U8(4), pointer)
	return v
}

func directions(e *emitter) {
	t, softness, half := e.scalar("t"), e.scalar("softness"), e.constant(0.5)
	rate := e.zero()
	e.columns(func(col reg.Register) {
		linkX, inside := e.load(element(e.word("linkX"), col)), e.load(element(e.word("inside"), col))
		across := e.cursorAt("across", col)
		down := e.cursorAt("down", col)
		pos := e.cursorAt("pos", col)
		vel := e.cursorAt("vel", col)
		linkY := e.word("linkY")
		e.descend([]cursor{across, down, pos, vel}, func() {
			vx, vy := e.differences(vel)
			dx, dy := e.differences(pos)
			dx, dy = e.mul(e.addProduct(dx, t, vx), linkX), e.mul(e.addProduct(dy, t, vy), e.nextValue(linkY))
			squared := e.addProduct(e.addProduct(e.load(softness), dx, dx), dy, dy)
			scale := e.mul(e.inverseRoot(squared, half), inside)
			e.addProduct(rate, scale, e.addProduct(e.mul(dx, vx), dy, vy))
			e.store(e.mul(dx, scale), across.here())
			e.store(e.mul(dy, scale), down.here())
		})
	})
	e.storeTotal(rate, e.address("rate"))
}

func roughness(e *emitter) {
	dst, top, topLinks := e.word("dst"), e.cursor("vel"), e.word("linkY")
	tiny := e.constant(1e-30) // keeps 0·∞ away
	e.countDown(e.word("blocks"), 1, func() {
		total := e.zero()
		e.columns(func(col reg.Register) {
			vel, linkY := cursor{e.GP64(), top.stride}, e.clone(topLinks)
			e.LEAQ(element(top.at, col), vel.at)
			sum, linkX := e.zero(), e.load(element(e.word("linkX"), col))
			e.descend([]cursor{vel}, func() {
				dx, dy := e.differences(vel)
				dx, dy = e.mul(dx, linkX), e.mul(dy, e.nextValue(linkY))
				e.VFMADD213PS(tiny, dx, dx)
				squared := e.addProduct(dx, dy, dy)
				e.addProduct(sum, squared, e.roughInverseRoot(squared))
			})
			e.addProduct(total, sum, element(e.word("inside"), col))
		})
		e.storeTotal(total, memory{Base: dst})
		e.ADDQ(operand.U8(4), dst)
		rows := e.rows()
		e.LEAQ(element(topLinks, rows), topLinks)
		e.IMULQ(top.stride, rows)
		e.LEAQ(element(top.at, rows), top.at)
	})
}

// ascend works along the rows, as its patches are wide.
func ascend(e *emitter) {
	step, one, half := e.scalar("step"), e.constant(1), e.constant(0.5)
	outX, outY, inX, inY, u := e.base("outX"), e.base("outY"), e.base("inX"), e.base("inY"), e.base("u")
	linkX, linkY := e.word("linkX"), e.word("linkY")
	e.countDown(e.rows(), 1, func() {
		stepY, here := e.mul(step, e.nextValue(linkY)), e.clone(u)
		e.nextRowOf("u", u)
		e.columns(func(col reg.Register) {
			value := e.load(element(here, col))
			dx, dy := e.sub(e.load(element(here, col).Offset(4)), value), e.sub(e.load(element(u, col)), value)
			x := e.addProduct(e.load(element(inX, col)), e.mul(step, element(linkX, col)), dx)
			y := e.addProduct(e.load(element(inY, col)), stepY, dy)
			scale := e.inverseRoot(e.apply(e.VMAXPS, one, e.addProduct(e.mul(x, x), y, y)), half)
			e.store(e.mul(x, scale), element(outX, col))
			e.store(e.mul(y, scale), element(outY, col))
		})
		e.nextRowOf("outX", outX)
		e.nextRowOf("outY", outY)
		e.nextRowOf("inX", inX)
		e.nextRowOf("inY", inY)
	})
}

func diverge(e *emitter) {
	a, b, c := e.scalar("a"), e.scalar("b"), e.scalar("c")
	dst, x, y, across, down := e.base("dst"), e.base("x"), e.base("y"), e.base("across"), e.base("down")
	e.countDown(e.rows(), 1, func() {
		above := e.clone(down)
		e.nextRowOf("down", down)
		e.columns(func(col reg.Register) {
			dx := e.sub(e.load(element(across, col)), element(across, col).Offset(4))
			dy := e.sub(e.load(element(above, col)), element(down, col))
			sum := e.addProduct(e.mul(a, element(x, col)), b, element(y, col))
			e.store(e.addProduct(sum, c, e.add(dx, dy)), element(dst, col))
		})
		e.nextRowOf("dst", dst)
		e.nextRowOf("x", x)
		e.nextRowOf("y", y)
		e.nextRowOf("across", across)
	})
}
