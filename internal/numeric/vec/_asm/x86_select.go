package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/operand"
)

// Comparisons that also hold for a NaN.
const (
	notAtMost  = operand.U8(0x06)
	notAtLeast = operand.U8(0x09)
)

func (m *x86) addWhere(x, y, a, b vector) vector {
	kept := m.vector()
	if m.wide() {
		mask := m.K()
		m.VCMPPS(notAtMost, b, a, mask)
		m.VADDPS_Z(x, y, mask, kept)
	} else {
		m.VCMPPS(notAtMost, b, a, kept)
		m.VANDPS(m.result(m.VADDPS, y, x), kept, kept)
	}
	return kept
}

// newSetBits tabulates, for each byte, the places of its set bits in a byte each. It
// stands in for the instruction that AVX2 lacks, which packs chosen lanes together.
func (m *x86) newSetBits() memory {
	table := m.StaticGlobal("setBits")
	m.DataAttributes(attr.RODATA | attr.NOPTR)
	for bits := range 256 {
		var places uint64
		for place := 7; place >= 0; place-- {
			if bits>>place&1 == 1 {
				places = places<<8 | uint64(place)
			}
		}
		m.AddDatum(8*bits, operand.U64(places))
	}
	return table
}

func (m *x86) newList(start register) list {
	l := list{start: start, length: m.GP64(), indices: m.load(m.shifts.indices), step: m.pattern(uint32(m.lanes))}
	m.XORQ(l.length, l.length)
	if !m.wide() {
		l.table = m.GP64()
		m.LEAQ(m.setBits, l.table)
	}
	return l
}

func (m *x86) appendWhere(l list, a, b vector) {
	packed, bits := m.vector(), m.GP64()
	if m.wide() {
		mask := m.K()
		m.VCMPPS(notAtLeast, b, a, mask)
		m.VMOVAPS(l.indices, packed) // merging into it avoids a false dependency on some processors
		m.VPCOMPRESSD(l.indices, mask, packed)
		m.KMOVW(mask, bits.As32())
	} else {
		m.VCMPPS(notAtLeast, b, a, packed)
		m.VMOVMSKPS(packed, bits.As32())
		m.VPMOVZXBD(memory{Base: l.table, Index: bits, Scale: 8}, packed)
		m.VPERMD(l.indices, packed, packed)
	}
	m.store(packed, element(l.start, l.length))
	m.POPCNTL(bits.As32(), bits.As32())
	m.ADDQ(bits, l.length)
	m.VPADDD(l.step, l.indices, l.indices)
}
