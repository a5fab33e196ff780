package main

func blend(e *emitter) {
	dst, x, y, z := e.word("dst"), e.word("x"), e.word("y"), e.word("z")
	a, b, c := e.scalar("a"), e.scalar("b"), e.scalar("c")
	e.countUp(e.word("n"), e.lanes, func(i register) {
		sum := e.addProduct(e.mul(a, element(x, i)), b, element(y, i))
		e.store(e.addProduct(sum, c, element(z, i)), element(dst, i))
	})
}

func recur(e *emitter) {
	older, x, y, w, z := e.word("older"), e.word("x"), e.word("y"), e.word("w"), e.word("z")
	a, b, c := e.scalar("a"), e.scalar("b"), e.scalar("c")
	e.countUp(e.word("n"), e.lanes, func(i register) {
		sum := e.addProduct(e.mul(a, element(x, i)), b, element(y, i))
		e.store(e.sub(e.addProduct(sum, e.mul(c, element(w, i)), element(z, i)), element(older, i)), element(older, i))
	})
}

func dot(e *emitter) {
	x, y, sum := e.word("x"), e.word("y"), e.zero()
	e.countUp(e.word("n"), e.lanes, func(i register) {
		e.addProduct(sum, e.load(element(x, i)), element(y, i))
	})
	e.storeTotal(sum, e.address("sum"))
}

func addOffsets(e *emitter) {
	sum, squares, x, origin := e.word("sum"), e.word("squares"), e.word("x"), e.word("origin")
	e.countUp(e.word("n"), e.lanes, func(i register) {
		offset := e.sub(e.load(element(x, i)), element(origin, i))
		e.store(e.add(offset, element(sum, i)), element(sum, i))
		e.store(e.addProduct(e.load(element(squares, i)), offset, offset), element(squares, i))
	})
}

func product(e *emitter) {
	dst, x, y := e.word("dst"), e.word("x"), e.word("y")
	e.countUp(e.word("n"), e.lanes, func(i register) {
		e.store(e.mul(e.load(element(x, i)), element(y, i)), element(dst, i))
	})
}

func reciprocal(e *emitter) {
	x, least := e.word("x"), e.scalar("least")
	e.countUp(e.word("n"), e.lanes, func(i register) {
		e.store(e.div(e.constant(1), e.max(e.load(element(x, i)), least)), element(x, i))
	})
}
