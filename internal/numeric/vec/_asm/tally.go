package main

func tally(e *emitter) {
	offsets, values, controls, origin := e.word("offsets"), e.word("values"), e.word("controls"), e.word("origin")
	sums := []register{e.word("x"), e.word("xx"), e.word("m"), e.word("xm")}
	e.perTurn = e.lanes / 2
	e.countUp(e.address("n"), e.perTurn, func(i register) {
		at := func(base register) memory { return memory{Base: base, Index: i, Scale: 8} }
		x := e.apply(doubleMinus, e.load(at(values)), at(origin))
		m := e.apply(doubleMinus, x, at(controls))
		xm := e.apply(doubleTimes, x, m)
		for k, term := range []vector{x, e.apply(doubleTimes, x, x), m, xm} {
			e.store(e.apply(doublePlus, term, at(sums[k])), at(sums[k]))
		}
		e.storeNarrowed(e.apply(doublePlus, x, e.apply(doubleMinus, xm, xm)), element(offsets, i))
	})
}

// bin rounds as its twin does, so that all paths count alike.
func bin(e *emitter) {
	x, centre, perUnit := e.word("x"), e.word("centre"), e.word("perUnit")
	half, last, zero, one := e.scalar("half"), e.scalar("last"), e.zero(), e.constant(1)
	lowest, highest, rounder, middle := e.constant(-1e6), e.constant(1e6), e.constant(3<<22), e.sub(half, e.constant(0.5))
	e.countUp(e.address("n"), e.lanes, func(i register) {
		z := e.mul(e.sub(e.load(element(x, i)), element(centre, i)), element(perUnit, i))
		z = e.min(e.max(z, lowest), highest)
		place := e.add(e.mul(e.div(z, e.root(e.add(e.mul(z, z), one))), half), middle)
		e.store(e.max(e.min(e.sub(e.add(place, rounder), rounder), last), zero), element(x, i))
	})
}
