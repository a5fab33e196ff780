package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Comparisons that also hold for a NaN.
const (
	notAtMost  = operand.U8(0x06)
	notAtLeast = operand.U8(0x09)
)

// addWhere returns x + y in the lanes in which a compares so with b, and zero in the others.
func (e *emitter) addWhere(x, y, a vector, comparison operand.U8, b vector) vector {
	kept := e.vector()
	if e.wide() {
		mask := e.K()
		e.VCMPPS(comparison, b, a, mask)
		e.VADDPS_Z(x, y, mask, kept)
	} else {
		e.VCMPPS(comparison, b, a, kept)
		e.VANDPS(e.add(x, y), kept, kept)
	}
	return kept
}

// newSetBits tabulates, for each byte, the places of its set bits in a byte each. It
// stands in for the instruction that AVX2 lacks, which packs chosen lanes together.
func (e *emitter) newSetBits() memory {
	table := e.StaticGlobal("setBits")
	e.DataAttributes(attr.RODATA | attr.NOPTR)
	for bits := range 256 {
		var places uint64
		for place := 7; place >= 0; place-- {
			if bits>>place&1 == 1 {
				places = places<<8 | uint64(place)
			}
		}
		e.AddDatum(8*bits, operand.U64(places))
	}
	return table
}

// A list collects the indices of chosen lanes, as a loop takes one vector after another.
type list struct {
	start, length, table reg.Register
	indices, step        vector
}

func (e *emitter) newList(start reg.Register) list {
	l := list{start: start, length: e.GP64(), indices: e.load(e.shifts.indices), step: e.pattern(uint32(e.lanes))}
	e.XORQ(l.length, l.length)
	if !e.wide() {
		l.table = e.GP64()
		e.LEAQ(e.setBits, l.table)
	}
	return l
}

// appendWhere appends the lanes in which a compares so with b. It writes a whole vector, so that it needs no branch.
func (e *emitter) appendWhere(l list, a vector, comparison operand.U8, b vector) {
	packed, bits := e.vector(), e.GP64()
	if e.wide() {
		mask := e.K()
		e.VCMPPS(comparison, b, a, mask)
		e.VMOVAPS(l.indices, packed) // merging into it avoids a false dependency on some processors
		e.VPCOMPRESSD(l.indices, mask, packed)
		e.KMOVW(mask, bits.As32())
	} else {
		e.VCMPPS(comparison, b, a, packed)
		e.VMOVMSKPS(packed, bits.As32())
		e.VPMOVZXBD(memory{Base: l.table, Index: bits, Scale: 8}, packed)
		e.VPERMD(l.indices, packed, packed)
	}
	e.store(packed, element(l.start, l.length))
	e.POPCNTL(bits.As32(), bits.As32())
	e.ADDQ(bits, l.length)
	e.VPADDD(l.step, l.indices, l.indices)
}
