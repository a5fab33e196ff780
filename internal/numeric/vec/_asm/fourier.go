package main

import (
	"fmt"
	"math"
)

// A line is mostLanes complex numbers: their real parts, and then their imaginary ones.
const lineBytes = 2 * 4 * mostLanes

// A number is a vector of complex numbers, by its parts.
type number [2]vector

// A place holds a number.
type place [2]memory

// parts returns the place of a number in a line. Exchanging the parts conjugates it, but for a factor of i.
func parts(at memory, exchanged bool) place {
	if exchanged {
		return place{at.Offset(lineBytes / 2), at}
	}
	return place{at, at.Offset(lineBytes / 2)}
}

func (e *emitter) loadNumber(p place) number { return number{e.load(p[0]), e.load(p[1])} }

func (e *emitter) storeNumber(z number, p place) {
	e.store(z[0], p[0])
	e.store(z[1], p[1])
}

func (e *emitter) product(z, w number) number {
	return number{e.subProduct(e.mul(z[0], w[0]), z[1], w[1]), e.addProduct(e.mul(z[0], w[1]), z[1], w[0])}
}

// sumAndGap returns z + w and z − w.
func (e *emitter) sumAndGap(z, w number) (sum, gap number) {
	for k := range z {
		sum[k], gap[k] = e.add(z[k], w[k]), e.sub(z[k], w[k])
	}
	return sum, gap
}

// turned returns z − iw and z + iw.
func (e *emitter) turned(z, w number) (back, on number) {
	back[0], on[0] = e.add(z[0], w[1]), e.sub(z[0], w[1])
	back[1], on[1] = e.sub(z[1], w[0]), e.add(z[1], w[0])
	return back, on
}

// acrossLine repeats body for each vector of a line. It moves the pointers, and leaves them at the next line.
func (e *emitter) acrossLine(pointers []register, body func()) {
	e.countUp(immediate(mostLanes), e.lanes, func(register) {
		body()
		for _, p := range pointers {
			e.increase(p, e.bytes())
		}
	})
	for _, p := range pointers {
		e.increase(p, lineBytes/2)
	}
}

// transform returns the discrete Fourier transform of two to five numbers.
func (e *emitter) transform(radix int, x func(leg int) number) []number {
	y := make([]number, radix)
	switch radix {
	case 2:
		y[0], y[1] = e.sumAndGap(x(0), x(1))
	case 4:
		evenSum, evenGap := e.sumAndGap(x(0), x(2))
		oddSum, oddGap := e.sumAndGap(x(1), x(3))
		y[0], y[2] = e.sumAndGap(evenSum, oddSum)
		y[1], y[3] = e.turned(evenGap, oddGap)
	default:
		e.oddTransform(y, x)
	}
	return y
}

// oddTransform pairs leg j with leg −j. It takes one part at a time, so that a radix of 5 fits in sixteen registers.
func (e *emitter) oddTransform(y []number, x func(leg int) number) {
	radix := len(y)
	pairs := radix / 2
	sums, gaps, even, odd := make([]number, pairs), make([]number, pairs), make([]number, pairs), make([]number, pairs)
	for j := range pairs {
		sums[j], gaps[j] = e.sumAndGap(x(1+j), x(radix-1-j))
	}
	angle := func(j, k int) float64 { return 2 * math.Pi * float64((1+j)*(1+k)) / float64(radix) }
	y[0] = x(0)
	for part := range y[0] {
		for k := range pairs {
			even[k][part] = e.load(y[0][part])
			for j := range pairs {
				e.addProduct(even[k][part], e.constant(math.Cos(angle(j, k))), sums[j][part])
			}
		}
		for j := range pairs {
			y[0][part] = e.add(y[0][part], sums[j][part])
		}
		for k := range pairs {
			odd[k][part] = e.mul(e.constant(math.Sin(angle(0, k))), gaps[0][part])
			for j := 1; j < pairs; j++ {
				e.addProduct(odd[k][part], e.constant(math.Sin(angle(j, k))), gaps[j][part])
			}
		}
	}
	for k := range pairs {
		y[1+k], y[radix-1-k] = e.turned(even[k], odd[k])
	}
}

// butterflyBodies are numbered as in vec.Butterflies.
func butterflyBodies() (bodies []body) {
	for _, radix := range []int{4, 2, 3, 5} {
		for form := range 4 {
			twiddled, backward := form&2 != 0, form&1 != 0
			name := fmt.Sprintf("radix %d, twiddled %t, backward %t", radix, twiddled, backward)
			bodies = append(bodies, body{4*radix + form, name, mostLanes, func(e *emitter) { butterflies(e, radix, twiddled, backward) }})
		}
	}
	return bodies
}

func butterflies(e *emitter, radix int, twiddled, backward bool) {
	at, twiddles := e.word("lines"), e.register()
	legs := e.rowGroup(cursor{stride: e.word("apart")})
	leg := func(k int) place {
		if k == 4 {
			return parts(element(e.pointer(element(at, legs.stride)), legs.triple), backward)
		}
		return parts(legs.rows(at)[k], backward)
	}
	twiddle := func(z number, k int, due bool) number {
		if !twiddled || !due || k == 0 {
			return z
		}
		w := memory{Base: twiddles, Disp: 8 * (k - 1)}
		return e.product(z, number{e.broadcast(w), e.broadcast(w.Offset(4))})
	}
	e.perTurn = radix * e.lanes
	e.countDown(e.word("groups"), 1, func() {
		e.move(e.address("twiddles"), twiddles)
		e.countDown(e.word("apart"), lineBytes/4, func() {
			e.acrossLine([]register{at}, func() {
				for k, y := range e.transform(radix, func(k int) number { return twiddle(e.loadNumber(leg(k)), k, backward) }) {
					e.storeNumber(twiddle(y, k, !backward), leg(k))
				}
			})
			e.increase(twiddles, 8*(radix-1))
		})
		for range radix - 1 {
			e.point(element(at, legs.stride), at)
		}
	})
}

// bothWays returns a body for each value of a flag, numbered 0 and 1.
func bothWays(describe func(*emitter, bool), off, on string) []body {
	return []body{{0, off, mostLanes, func(e *emitter) { describe(e, false) }}, {1, on, mostLanes, func(e *emitter) { describe(e, true) }}}
}

func multiplyLines(e *emitter, conjugate bool) {
	lines, gains := e.word("lines"), e.word("gains")
	e.countDown(e.word("n"), 1, func() {
		e.acrossLine([]register{lines, gains}, func() {
			z := parts(memory{Base: lines}, conjugate)
			e.storeNumber(e.product(e.loadNumber(z), e.loadNumber(parts(memory{Base: gains}, false))), z)
		})
	})
}

func separate(e *emitter, backward bool) {
	lines, halves, mirrors := e.word("lines"), e.word("halves"), e.word("mirrors")
	e.countDown(e.word("n"), 1, func() {
		var ends [2]register
		for k := range ends {
			ends[k] = e.register()
			e.loadInt32(memory{Base: mirrors, Disp: 4 * k}, ends[k])
			e.point(element(lines, ends[k]), ends[k])
		}
		e.acrossLine([]register{ends[0], ends[1], halves}, func() {
			plus, minus := parts(memory{Base: ends[0]}, false), parts(memory{Base: ends[1]}, false)
			re, im := parts(memory{Base: halves}, false), parts(memory{Base: halves, Disp: lineBytes}, false)
			if backward {
				a, b := e.loadNumber(place{re[0], im[0]}), e.loadNumber(place{re[1], im[1]})
				e.storeNumber(number{e.sub(a[0], b[1]), e.add(b[0], a[1])}, plus)
				e.storeNumber(number{e.add(a[0], b[1]), e.sub(b[0], a[1])}, minus)
				return
			}
			z, w := e.loadNumber(plus), e.loadNumber(minus)
			e.storeNumber(number{e.add(z[0], w[0]), e.add(z[1], w[1])}, re)
			e.storeNumber(number{e.sub(z[1], w[1]), e.sub(w[0], z[0])}, im)
		})
		e.increase(halves, lineBytes)
		e.increase(mirrors, 8)
	})
}

func copyLines(e *emitter) {
	dst, src := e.cursor("dst"), e.cursor("src")
	e.perTurn = lineBytes / 4
	e.countDown(e.word("n"), 1, func() {
		for offset := 0; offset < lineBytes; offset += e.bytes() {
			e.store(e.load(src.here().Offset(offset)), dst.here().Offset(offset))
		}
		e.nextRow(dst, src)
	})
}
