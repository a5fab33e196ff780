package main

// instant and leastMean are as in package vec.
const instant, leastMean = 1e-5, 1e-20

func (e *emitter) abs(v vector) vector { return e.apply(bitAnd, v, e.pattern(1<<31-1)) }

// inverseMean takes a velocity with its size. The least of two values stands for a test of the count.
func (e *emitter) inverseMean(pos, count memory, t, v, speed vector) vector {
	mean := e.max(e.addProduct(e.load(pos), t, v), e.addProduct(e.constant(leastMean), speed, e.constant(instant)))
	huge := e.constant(1e30)
	return e.min(e.div(e.constant(1), mean), e.mul(e.mul(huge, count), huge))
}

func photonRate(e *emitter) {
	t, exposure := e.scalar("t"), e.scalar("exposure")
	rate, curvature, quartic, gross := e.zero(), e.zero(), e.zero(), e.zero()
	e.columns(func(col register) {
		pos, vel, counts, mask := e.cursorAt("pos", col), e.cursorAt("vel", col), e.cursorAt("counts", col), e.cursorAt("mask", col)
		e.descend([]cursor{pos, vel, counts, mask}, func() {
			v := e.mul(e.load(vel.here()), mask.here())
			speed := e.abs(v)
			inverse := e.inverseMean(pos.here(), counts.here(), t, v, speed)
			ratio, q := e.mul(inverse, counts.here()), e.mul(v, inverse)
			squared := e.mul(q, q)
			e.addProduct(rate, v, e.sub(exposure, ratio))
			e.addProduct(gross, speed, e.add(exposure, ratio))
			e.addProduct(curvature, squared, counts.here())
			e.addProduct(quartic, squared, squared)
		})
	})
	e.storeTotal(rate, e.address("rate"))
	e.storeTotal(curvature, e.address("curvature"))
	e.storeTotal(quartic, e.address("quartic"))
	e.storeTotal(gross, e.address("gross"))
}

func photonForce(e *emitter) {
	t, exposure := e.scalar("t"), e.scalar("exposure")
	e.columns(func(col register) {
		dst, pos, vel := e.cursorAt("dst", col), e.cursorAt("pos", col), e.cursorAt("vel", col)
		counts, mask := e.cursorAt("counts", col), e.cursorAt("mask", col)
		e.descend([]cursor{dst, pos, vel, counts, mask}, func() {
			v := e.load(vel.here())
			ratio := e.mul(e.inverseMean(pos.here(), counts.here(), t, v, e.abs(v)), counts.here())
			e.store(e.mul(e.sub(exposure, ratio), mask.here()), dst.here())
		})
	})
}

func urgency(e *emitter) {
	t, least, zero, most := e.scalar("t"), e.constant(leastMean), e.zero(), e.zero()
	e.columns(func(col register) {
		pos, vel := e.cursorAt("pos", col), e.cursorAt("vel", col)
		e.descend([]cursor{pos, vel}, func() {
			height := e.max(e.addProduct(e.load(pos.here()), t, vel.here()), least)
			e.compute(greater, most, e.div(e.sub(zero, vel.here()), height), most)
		})
	})
	e.storeReduced(greater, most, e.address("urgency"))
}
