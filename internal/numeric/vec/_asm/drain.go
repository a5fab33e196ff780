package main

func drain(e *emitter) {
	start, reach, span := e.scalar("start"), e.scalar("reach"), e.scalar("span")
	zero, magnitude := e.zero(), e.pattern(1<<31-1)
	mass, force, jerk, sign := e.word("mass"), e.word("force"), e.word("jerk"), e.word("sign")
	spent := e.newList(e.word("spent"))
	e.countUp(e.word("n"), e.lanes, func(i register) {
		now, s := e.addProduct(e.load(element(force, i)), start, element(jerk, i)), e.load(element(sign, i))
		size := e.apply(bitAnd, now, magnitude)
		push := e.mul(e.addProduct(now, reach, s), s)
		left := e.subProduct(e.load(element(mass, i)), span, e.addWhere(size, reach, push, zero))
		e.store(left, element(mass, i))
		e.appendWhere(spent, left, zero)
	})
	e.move(spent.length, e.address("count"))
}
