package main

func advance(e *emitter) {
	t := e.scalar("t")
	e.columns(func(col register) {
		dst := e.cursorAt("dst", col)
		pos := e.cursorAt("pos", col)
		vel := e.cursorAt("vel", col)
		mask := e.cursorAt("mask", col)
		e.descend([]cursor{dst, pos, vel, mask}, func() {
			now := e.addProduct(e.load(pos.here()), t, vel.here())
			e.store(e.mul(now, mask.here()), dst.here())
		})
	})
}

func project(e *emitter) {
	product := e.zero()
	e.columns(func(col register) {
		dst := e.cursorAt("dst", col)
		src := e.cursorAt("src", col)
		weight := e.cursorAt("weight", col)
		other := e.cursorAt("other", col)
		e.descend([]cursor{dst, src, weight, other}, func() {
			value := e.load(src.here())
			e.addProduct(product, value, other.here())
			e.store(e.mul(value, weight.here()), dst.here())
		})
	})
	e.storeTotal(product, e.address("product"))
}

func kick(e *emitter) {
	gain, t := e.scalar("gain"), e.scalar("t")
	e.columns(func(col register) {
		pos, vel, dir := e.cursorAt("pos", col), e.cursorAt("vel", col), e.cursorAt("dir", col)
		e.descend([]cursor{pos, vel, dir}, func() {
			change, p := e.mul(gain, dir.here()), e.load(pos.here())
			e.store(e.add(change, vel.here()), vel.here())
			e.store(e.subProduct(p, t, change), pos.here())
		})
	})
}

func absorb(e *emitter) {
	gain, t, ratesBefore, slopesBefore := e.scalar("gain"), e.scalar("t"), e.zero(), e.zero()
	e.columns(func(col register) {
		pos := e.cursorAt("pos", col)
		vel := e.cursorAt("vel", col)
		dir := e.cursorAt("dir", col)
		mask := e.cursorAt("mask", col)
		rate, slope := e.zero(), e.zero()
		e.descend([]cursor{pos, vel, dir, mask}, func() {
			change := e.mul(e.mul(gain, dir.here()), mask.here())
			p, before := e.load(pos.here()), e.load(vel.here())
			after := e.add(before, change)
			e.addProduct(rate, change, e.addProduct(e.load(p), t, before))
			e.addProduct(slope, change, e.add(before, after))
			e.store(after, vel.here())
			e.store(e.subProduct(p, t, change), pos.here())
		})
		e.store(e.runningSums(rate, ratesBefore), element(e.word("rate"), col))
		e.store(e.runningSums(slope, slopesBefore), element(e.word("slope"), col))
	})
}
