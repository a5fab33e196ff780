package main

import "math"

func (e *emitter) shift(op operation, x vector, bits int) vector {
	return e.apply(op, x, immediate(bits))
}

func uniforms(e *emitter) {
	dst, state := e.word("dst"), e.word("state")
	odd, scale, belowOne := e.pattern(1), e.constant(0x1p-31), e.constant(1-0x1p-24)
	for lane := 0; lane < mostLanes; lane += e.lanes {
		word := func(k int) memory { return memory{Base: state, Disp: 4 * (k*mostLanes + lane)} }
		a, b, c, d := e.load(word(0)), e.load(word(1)), e.load(word(2)), e.load(word(3))
		e.countUp(e.address("n"), mostLanes, func(i register) {
			bits := e.apply(intPlus, e.rotate(e.apply(intPlus, a, d), 7), a)
			u := e.mul(e.toFloat(e.apply(bitOr, e.shift(shiftRight, bits, 1), odd)), scale)
			e.store(e.min(u, belowOne), element(dst, i).Offset(4*lane))
			shifted := e.shift(shiftLeft, b, 9)
			e.compute(bitXor, c, a, c)
			e.compute(bitXor, d, b, d)
			e.compute(bitXor, b, c, b)
			e.compute(bitXor, a, d, a)
			e.compute(bitXor, c, shifted, c)
			e.store(e.rotate(d, 11), d)
		})
		for k, v := range []vector{a, b, c, d} {
			e.store(v, word(k))
		}
	}
}

// negLog splits u into 2ᵏ·m with m within √2 of 1, and sums the series of
// log m = 2 atanh((m−1)/(m+1)) until its terms are below float32's precision.
func negLog(e *emitter) {
	s, one, rootHalf := e.word("s"), e.constant(1), e.constant(math.Sqrt(0.5))
	e.countUp(e.address("n"), e.lanes, func(i register) {
		u := e.load(element(s, i))
		k := e.shift(shiftRightSigned, e.apply(intMinus, u, rootHalf), 23)
		m := e.apply(intMinus, u, e.shift(shiftLeft, k, 23))
		z := e.div(e.sub(one, m), e.add(one, m))
		negLogM := e.mul(z, e.polynomial(e.mul(z, z), 2, 2./3, 2./5, 2./7, 2./9))
		e.store(e.subProduct(negLogM, e.toFloat(k), e.constant(math.Ln2)), element(s, i))
	})
}

// taylor returns the coefficients, in x², of cos x (from 0) or of sin(x)/x (from 1).
func taylor(from int) []float64 {
	terms := []float64{1}
	for n := from + 2; n <= 13; n += 2 {
		terms = append(terms, -terms[len(terms)-1]/float64(n*(n-1)))
	}
	return terms
}

// boxMuller takes the sine and cosine of half the angle, where the series converge fast.
func boxMuller(e *emitter) {
	exponential, uniform := e.word("exponential"), e.word("uniform")
	e.countUp(e.address("n"), e.lanes, func(i register) {
		radius := e.root(e.mul(e.constant(2), element(exponential, i)))
		half := e.mul(e.sub(e.load(element(uniform, i)), e.constant(0.5)), e.constant(math.Pi))
		squared := e.mul(half, half)
		cos, sin := e.polynomial(squared, taylor(0)...), e.mul(half, e.polynomial(squared, taylor(1)...))
		e.store(e.mul(radius, e.subProduct(e.mul(cos, cos), sin, sin)), element(exponential, i))
		e.store(e.mul(e.add(radius, radius), e.mul(sin, cos)), element(uniform, i))
	})
}
