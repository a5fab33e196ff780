package main

func leap(e *emitter) {
	x, p, g, speed := e.word("x"), e.word("p"), e.word("gradient"), e.word("speed")
	kick, drift := e.scalar("kick"), e.scalar("drift")
	e.countUp(e.word("n"), e.lanes, func(i register) {
		momentum := e.subProduct(e.load(element(p, i)), e.mul(kick, element(speed, i)), element(g, i))
		e.store(momentum, element(p, i))
		e.store(e.addProduct(e.load(element(x, i)), e.mul(drift, element(speed, i)), momentum), element(x, i))
	})
}

func planarLeap(e *emitter) {
	x, g, scale := e.word("x"), e.word("gradient"), e.word("scale")
	axes := [][2]register{{e.word("a"), e.word("p")}, {e.word("b"), e.word("q")}}
	kick, drift, half := e.scalar("kick"), e.scalar("drift"), e.constant(0.5)
	e.countUp(e.word("n"), e.lanes, func(i register) {
		pull := e.mul(e.mul(kick, element(scale, i)), element(g, i))
		var point []vector
		for _, axis := range axes {
			place := e.load(element(axis[0], i))
			momentum := e.subProduct(e.load(element(axis[1], i)), pull, place)
			e.store(momentum, element(axis[1], i))
			e.store(e.addProduct(place, drift, momentum), element(axis[0], i))
			point = append(point, place)
		}
		e.store(e.mul(e.mul(half, element(scale, i)), e.dot(nil, point, point)), element(x, i))
	})
}
