package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type (
	vector = reg.VecVirtual
	memory = operand.Mem
	source = operand.Op // a register, memory or a constant
)

// An emitter writes one kernel for one vector width. Its arithmetic methods
// leave their operands alone and return a new register, except those that say
// that they accumulate.
type emitter struct {
	*build.Context
	lanes     int
	labels    int
	constants map[uint32]memory
	shifts    shiftTables
	setBits   memory
}

func (e *emitter) emit(body func(*emitter), lanes int) {
	e.lanes = lanes
	body(e)
	e.VZEROUPPER()
	e.RET()
}

func (e *emitter) wide() bool { return e.lanes == 16 }

// bytes is the size of a vector.
func (e *emitter) bytes() int { return 4 * e.lanes }

func (e *emitter) vector() vector {
	if e.wide() {
		return e.ZMM()
	}
	return e.YMM()
}

func (e *emitter) zero() vector {
	v := e.vector()
	e.VXORPS(v.AsX(), v.AsX(), v.AsX())
	return v
}

func (e *emitter) load(from source) vector {
	v := e.vector()
	e.VMOVUPS(from, v)
	return v
}

func (e *emitter) store(v vector, to source) { e.VMOVUPS(v, to) }

func (e *emitter) broadcast(from memory) vector {
	v := e.vector()
	e.VBROADCASTSS(from, v)
	return v
}

// address returns where a scalar argument or result lies.
func (e *emitter) address(name string) memory {
	if basic, err := e.Param(name).Resolve(); err == nil {
		return basic.Addr
	}
	return must(e.Return(name).Resolve()).Addr
}

// scalar broadcasts a float32 argument.
func (e *emitter) scalar(name string) vector { return e.broadcast(e.address(name)) }

// word loads an integer or pointer argument.
func (e *emitter) word(name string) reg.Register { return e.Load(e.Param(name), e.GP64()) }

func (e *emitter) clone(r reg.Register) reg.Register {
	c := e.GP64()
	e.MOVQ(r, c)
	return c
}

// pattern broadcasts 32 bits.
func (e *emitter) pattern(bits uint32) vector {
	if _, ok := e.constants[bits]; !ok {
		e.constants[bits] = e.ConstData(fmt.Sprintf("bits%08x", bits), operand.U32(bits))
	}
	return e.broadcast(e.constants[bits])
}

func (e *emitter) constant(x float64) vector { return e.pattern(math.Float32bits(float32(x))) }

// apply emits a three-operand instruction, with the operands in mathematical order.
func (e *emitter) apply(instruction func(...source), a vector, b source) vector {
	v := e.vector()
	instruction(b, a, v)
	return v
}

func (e *emitter) add(a vector, b source) vector { return e.apply(e.VADDPS, a, b) }
func (e *emitter) sub(a vector, b source) vector { return e.apply(e.VSUBPS, a, b) }
func (e *emitter) mul(a vector, b source) vector { return e.apply(e.VMULPS, a, b) }

// addProduct accumulates a·b in sum, and returns sum.
func (e *emitter) addProduct(sum, a vector, b source) vector {
	e.VFMADD231PS(b, a, sum)
	return sum
}

// subProduct accumulates −a·b in sum, and returns sum.
func (e *emitter) subProduct(sum, a vector, b source) vector {
	e.VFNMADD231PS(b, a, sum)
	return sum
}

// polynomial evaluates by Horner's rule. The constant term comes first.
func (e *emitter) polynomial(x vector, coefficients ...float64) vector {
	last := len(coefficients) - 1
	sum := e.constant(coefficients[last])
	for i := last - 1; i >= 0; i-- {
		e.VFMADD213PS(e.constant(coefficients[i]), x, sum)
	}
	return sum
}

// roughInverseRoot returns 1/√x, to a relative error below 4e-4.
func (e *emitter) roughInverseRoot(x vector) vector {
	r := e.vector()
	if e.wide() {
		e.VRSQRT14PS(x, r)
	} else {
		e.VRSQRTPS(x, r)
	}
	return r
}

// inverseRoot returns 1/√x. One Newton step takes the estimate to float32 accuracy.
func (e *emitter) inverseRoot(x, half vector) vector {
	r := e.roughInverseRoot(x)
	defect := e.mul(e.mul(x, half), r)
	e.VFNMADD213PS(half, r, defect)
	return e.addProduct(r, r, defect)
}
