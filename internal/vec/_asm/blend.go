package main

import "github.com/mmcloughlin/avo/reg"

func blend(e *emitter) {
	dst, x, y, z := e.word("dst"), e.word("x"), e.word("y"), e.word("z")
	a, b, c := e.scalar("a"), e.scalar("b"), e.scalar("c")
	e.countUp(e.word("n"), e.lanes, func(i reg.Register) {
		sum := e.addProduct(e.mul(a, element(x, i)), b, element(y, i))
		e.store(e.addProduct(sum, c, element(z, i)), element(dst, i))
	})
}

func dot(e *emitter) {
	x, y, sum := e.word("x"), e.word("y"), e.zero()
	e.countUp(e.word("n"), e.lanes, func(i reg.Register) {
		e.addProduct(sum, e.load(element(x, i)), element(y, i))
	})
	e.storeTotal(sum, e.address("sum"))
}
