package main

// doubles repeats body for each vector's worth of n float64 values. at addresses them in an array.
func (e *emitter) doubles(body func(at func(array register) memory)) {
	e.perTurn = e.lanes / 2
	e.countUp(e.address("n"), e.perTurn, func(i register) {
		body(func(array register) memory { return memory{Base: array, Index: i, Scale: 8} })
	})
}

// addDoubleProduct accumulates a·b in sum, and returns sum.
func (e *emitter) addDoubleProduct(sum, a vector, b source) vector {
	e.compute(doublePlusProduct, a, b, sum)
	return sum
}

func addScaled64(e *emitter) {
	dst, x, by := e.word("dst"), e.word("x"), e.double("by")
	e.doubles(func(at func(register) memory) { e.store(e.addDoubleProduct(e.load(at(dst)), by, at(x)), at(dst)) })
}

// dot64 leaves each lane's sum for the caller to add up.
func dot64(e *emitter) {
	x, y, sum := e.word("x"), e.word("y"), e.zero()
	e.doubles(func(at func(register) memory) { e.addDoubleProduct(sum, e.load(at(x)), at(y)) })
	e.store(sum, memory{Base: e.word("sums")})
}

// exp64 takes its constants in the order of vec's expConstants. It splits x into 2k·log 2 + r, and multiplies the series of
// eʳ by 2ᵏ twice, so that it overflows and underflows where it should. A NaN stays, as the second operand of the clamps.
func exp64(e *emitter) {
	const terms = 17
	dst, x, constants := e.word("dst"), e.word("x"), e.word("constants")
	e.doubles(func(at func(register) memory) {
		taken := 0
		next := func() vector {
			taken++
			return e.broadcastDouble(memory{Base: constants, Disp: 8 * (taken - 1)})
		}
		r := e.apply(doubleGreater, next(), at(x))
		r = e.apply(doubleLesser, next(), r)
		rounder := next()
		shifted := e.addDoubleProduct(e.load(rounder), r, next())
		k := e.apply(doubleMinus, shifted, rounder)
		e.addDoubleProduct(r, k, next())
		e.addDoubleProduct(r, k, next())
		sum := next()
		for range terms - 1 {
			sum = e.addDoubleProduct(next(), sum, r)
		}
		power := e.shift(doubleShiftLeft, shifted, 52)
		e.store(e.apply(doubleTimes, e.apply(doubleTimes, sum, power), power), at(dst))
	})
}
