package main

import (
	"math"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/operand"
)

// storeTotal stores the sum of v's lanes, and destroys v.
func (e *emitter) storeTotal(v vector, to memory) { e.storeReduced(v, e.VADDPS, e.VADDSS, to) }

// storeReduced is storeTotal for any operation, given its packed and its scalar instruction.
func (e *emitter) storeReduced(v vector, packed, scalar func(...source), to memory) {
	rest := e.YMM()
	if e.wide() {
		e.VEXTRACTF64X4(operand.U8(1), v, rest)
		packed(rest, v.AsY(), v.AsY())
	}
	e.VEXTRACTF128(operand.U8(1), v.AsY(), rest.AsX())
	packed(rest.AsX(), v.AsX(), v.AsX())
	e.VMOVHLPS(v.AsX(), v.AsX(), rest.AsX())
	packed(rest.AsX(), v.AsX(), v.AsX())
	e.VMOVSHDUP(v.AsX(), rest.AsX())
	scalar(rest.AsX(), v.AsX(), v.AsX())
	e.VMOVSS(v.AsX(), to)
}

const (
	mostLanes    = 16
	longestShift = mostLanes / 2
)

// shiftTables hold a value for each lane, after zeros. Read from some lanes
// before that, they permute a vector upward and mask what has wrapped round.
type shiftTables struct{ indices, ones memory }

func (e *emitter) newShiftTables() shiftTables {
	table := func(name string, value func(lane int) uint32) memory {
		start := e.StaticGlobal(name)
		e.DataAttributes(attr.RODATA | attr.NOPTR)
		for lane := range mostLanes {
			e.AddDatum(4*(longestShift+lane), operand.U32(value(lane)))
		}
		return start.Offset(4 * longestShift)
	}
	return shiftTables{
		table("laneIndices", func(lane int) uint32 { return uint32(lane) }),
		table("laneOnes", func(int) uint32 { return math.Float32bits(1) }),
	}
}

func (e *emitter) permute(v, indices vector) vector { return e.apply(e.VPERMPS, indices, v) }

// runningSums gives each lane the sum of carry and of v up to that lane. It
// destroys v, and leaves the last sum in every lane of carry.
func (e *emitter) runningSums(v, carry vector) vector {
	for shift := 1; shift < e.lanes; shift *= 2 {
		e.addProduct(v, e.permute(v, e.load(e.shifts.indices.Offset(-4*shift))), e.shifts.ones.Offset(-4*shift))
	}
	sums := e.add(v, carry)
	e.VPERMPS(sums, e.pattern(uint32(e.lanes-1)), carry)
	return sums
}
