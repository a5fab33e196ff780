package main

import "math/bits"

// usable has a bit for each register that a kernel may take. R18 is the system's, and Go keeps those from R27 on.
var usable = [...]uint32{general: (1<<27 - 1) &^ (1 << 18), simd: 1<<32 - 1}

// lives returns the instructions over which each value must keep its register.
func (code listing) lives() map[*value]*span {
	lives := map[*value]*span{}
	for at, i := range code {
		for _, v := range i.operands() {
			if lives[v] == nil {
				lives[v] = &span{first: at}
			}
			lives[v].last = at
		}
	}
	for _, loop := range code.loops() {
		for _, life := range lives {
			if life.first < loop.first && loop.first < life.last {
				life.last = max(life.last, loop.last) // the next turn needs it too
			}
		}
	}
	return lives
}

// allocate numbers the values by a linear scan, and reports whether the registers sufficed. Nothing is spilled.
func (code listing) allocate() bool {
	lives, free := code.lives(), usable
	ending := make([][]*value, len(code))
	for v, life := range lives {
		ending[life.last] = append(ending[life.last], v)
	}
	for at, i := range code {
		release := func(fresh bool) {
			for _, v := range ending[at] {
				if fresh == (lives[v].first == at) {
					free[v.bank] |= 1 << v.number
				}
			}
		}
		release(false)
		for _, v := range i.out {
			if lives[v].first < at {
				continue
			}
			if free[v.bank] == 0 {
				return false
			}
			v.number = bits.TrailingZeros32(free[v.bank])
			if i.effect == copies && lives[i.in[0]].last == at {
				v.number = i.in[0].number // then the copy needs no instruction
			}
			free[v.bank] &^= 1 << v.number
		}
		release(true)
	}
	return true
}
