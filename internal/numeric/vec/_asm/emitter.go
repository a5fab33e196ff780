package main

import (
	"math"

	"github.com/mmcloughlin/avo/gotypes"
)

// An emitter writes one body of a kernel for one machine. Its arithmetic methods
// leave their operands alone and return a new vector, except those that say
// that they accumulate.
type emitter struct {
	machine
	*function
	lanes int
	// perTurn is the number of elements in a turn of the inner loop, for counting its cost.
	perTurn int
}

func newEmitter(m machine, f *function, lanes int) *emitter { return &emitter{m, f, lanes, lanes} }

// bytes is the size of a vector.
func (e *emitter) bytes() int { return 4 * e.lanes }

// A function is the assembly of a kernel, with all its bodies.
type function struct {
	signature *gotypes.Signature
	labels    int
}

// address returns where a scalar argument or result lies.
func (f *function) address(name string) memory {
	if basic, err := f.signature.Params().Lookup(name).Resolve(); err == nil {
		return basic.Addr
	}
	return must(f.signature.Results().Lookup(name).Resolve()).Addr
}

// field returns where a field of an argument lies.
func (f *function) field(argument, name string) memory {
	return must(f.signature.Params().Lookup(argument).Field(name).Resolve()).Addr
}

// scalar broadcasts a float32 argument.
func (e *emitter) scalar(name string) vector { return e.broadcast(e.address(name)) }

// word loads an integer or pointer argument.
func (e *emitter) word(name string) register { return e.clone(e.address(name)) }

func (e *emitter) clone(from source) register {
	r := e.register()
	e.move(from, r)
	return r
}

// pointer returns a new register that holds an address.
func (e *emitter) pointer(at memory) register {
	r := e.register()
	e.point(at, r)
	return r
}

func (e *emitter) constant(x float64) vector { return e.pattern(math.Float32bits(float32(x))) }

func (e *emitter) apply(op operation, a vector, b source) vector {
	v := e.vector()
	e.compute(op, a, b, v)
	return v
}

func (e *emitter) add(a vector, b source) vector { return e.apply(plus, a, b) }
func (e *emitter) sub(a vector, b source) vector { return e.apply(minus, a, b) }
func (e *emitter) mul(a vector, b source) vector { return e.apply(times, a, b) }
func (e *emitter) div(a vector, b source) vector { return e.apply(over, a, b) }
func (e *emitter) min(a vector, b source) vector { return e.apply(lesser, a, b) }
func (e *emitter) max(a vector, b source) vector { return e.apply(greater, a, b) }

// addProduct accumulates a·b in sum, and returns sum.
func (e *emitter) addProduct(sum, a vector, b source) vector {
	e.compute(plusProduct, a, b, sum)
	return sum
}

// subProduct accumulates −a·b in sum, and returns sum.
func (e *emitter) subProduct(sum, a vector, b source) vector {
	e.compute(minusProduct, a, b, sum)
	return sum
}

// polynomial evaluates by Horner's rule. The constant term comes first.
func (e *emitter) polynomial(x vector, coefficients ...float64) vector {
	last := len(coefficients) - 1
	sum := e.constant(coefficients[last])
	for i := last - 1; i >= 0; i-- {
		sum = e.horner(sum, x, e.constant(coefficients[i]))
	}
	return sum
}

// storeTotal stores the sum of v's lanes, and destroys v.
func (e *emitter) storeTotal(v vector, to memory) { e.storeReduced(plus, v, to) }
