package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Descriptions name their operands in avo's terms, whatever the machine.
type (
	register = reg.Register // holds an integer or a pointer
	vector   = reg.VecVirtual
	memory   = operand.Mem
	source   = operand.Op // a register, a vector, memory or an immediate
)

// mostLanes is vec.Lanes.
const mostLanes = 16

func immediate(n int) source {
	if n == int(uint8(n)) {
		return operand.U8(n)
	}
	return operand.I32(n)
}

// A machine turns the steps of a description into one processor's instructions. It has
// as many registers as are asked for, and vectors of one width.
type machine interface {
	integerUnit
	vectorUnit
	laneUnit
}

// An integerUnit finds addresses, and runs loops.
type integerUnit interface {
	register() register
	clear(r register)
	// move copies 64 bits. At most one end is memory.
	move(from, to source)
	loadInt32(from memory, to register)
	// point sets a register to an address.
	point(at memory, r register)
	increase(r register, by int)
	multiply(r, by register)

	mark(label string)
	jump(label string)
	jumpIf(a source, is relation, b source, label string)
	// repeat takes step from count, and jumps if some is left.
	repeat(count register, step int, label string)
}

// A vectorUnit treats every lane alike.
type vectorUnit interface {
	vector() vector
	zero() vector
	// load copies memory or a vector, and store copies to either.
	load(from source) vector
	store(v vector, to source)
	broadcast(from memory) vector
	// pattern broadcasts 32 bits.
	pattern(bits uint32) vector

	compute(op operation, a vector, b source, result vector)
	// horner returns sum·x + c, and destroys sum.
	horner(sum, x, c vector) vector
	rotate(x vector, bits int) vector
	toFloat(integers vector) vector
	// root returns √x, and destroys x.
	root(x vector) vector
	// roughInverseRoot returns 1/√x, to a relative error below 4e-4.
	roughInverseRoot(x vector) vector
	// inverseRoot returns it to float32 accuracy. Every lane of half is 0.5.
	inverseRoot(x, half vector) vector
	// addWhere returns x + y in the lanes in which a exceeds b or is NaN, and zero in the others.
	addWhere(x, y, a, b vector) vector

	// A vector holds half as many float64 values. widened returns scale·from + offset for so many float32 ones.
	broadcastDouble(from memory) vector
	widened(from memory, scale, offset vector) vector
	storeNarrowed(doubles vector, to memory)
}

// A laneUnit moves values between lanes.
type laneUnit interface {
	// loadFirst loads one value, and zeroes the other lanes.
	loadFirst(from memory) vector
	// storeReduced stores the sum or the greatest of v's lanes, and destroys v.
	storeReduced(op operation, v vector, to memory)
	// runningSums gives each lane the sum of carry and of v up to that lane. It destroys v,
	// and leaves the last sum in carry, which starts as zero and serves nothing else.
	runningSums(v, carry vector) vector
	// loadColumns returns the first four columns of eight rows, in vectors of eight lanes.
	loadColumns(rows []memory) [4]vector

	newList(start register) list
	// appendWhere appends the lanes in which a is below b or NaN. It writes a whole vector, so that it needs no branch.
	appendWhere(l list, a, b vector)
}

// A list collects the indices of chosen lanes, as a loop takes one vector after another.
type list struct {
	start, length, table register
	indices, step        vector
}

type relation int

const (
	less relation = iota
	equal
)

// An operation takes two vectors, of float32 values unless its name says otherwise.
type operation int

const (
	plus operation = iota
	minus
	times
	over
	lesser
	greater
	plusProduct  // adds a·b to the result
	minusProduct // takes it away
	doublePlus
	doubleMinus
	doubleTimes
	doubleLesser
	doubleGreater
	doublePlusProduct
	intPlus
	intMinus
	bitAnd
	bitOr
	bitXor
	// The shifts take an immediate.
	shiftLeft
	shiftRight
	shiftRightSigned
	doubleShiftLeft
)
