package main

import (
	"math"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/operand"
)

func (m *x86) loadFirst(from memory) vector {
	v := m.vector()
	m.VMOVSS(from, v.AsX())
	return v
}

func (m *x86) storeReduced(op operation, v vector, to memory) {
	packed, scalar := m.VADDPS, m.VADDSS
	if op == greater {
		packed, scalar = m.VMAXPS, m.VMAXSS
	}
	rest := m.YMM()
	if m.wide() {
		m.VEXTRACTF64X4(operand.U8(1), v, rest)
		packed(rest, v.AsY(), v.AsY())
	}
	m.VEXTRACTF128(operand.U8(1), v.AsY(), rest.AsX())
	packed(rest.AsX(), v.AsX(), v.AsX())
	m.VMOVHLPS(v.AsX(), v.AsX(), rest.AsX())
	packed(rest.AsX(), v.AsX(), v.AsX())
	m.VMOVSHDUP(v.AsX(), rest.AsX())
	scalar(rest.AsX(), v.AsX(), v.AsX())
	m.VMOVSS(v.AsX(), to)
}

const longestShift = mostLanes / 2

// shiftTables hold a value for each lane, after zeros. Read from some lanes
// before that, they permute a vector upward and mask what has wrapped round.
type shiftTables struct{ indices, ones memory }

func (m *x86) newShiftTables() shiftTables {
	table := func(name string, value func(lane int) uint32) memory {
		start := m.StaticGlobal(name)
		m.DataAttributes(attr.RODATA | attr.NOPTR)
		for lane := range mostLanes {
			m.AddDatum(4*(longestShift+lane), operand.U32(value(lane)))
		}
		return start.Offset(4 * longestShift)
	}
	return shiftTables{
		table("laneIndices", func(lane int) uint32 { return uint32(lane) }),
		table("laneOnes", func(int) uint32 { return math.Float32bits(1) }),
	}
}

func (m *x86) runningSums(v, carry vector) vector {
	for shift := 1; shift < m.lanes; shift *= 2 {
		shifted := m.result(m.VPERMPS, v, m.load(m.shifts.indices.Offset(-4*shift)))
		m.VFMADD231PS(m.shifts.ones.Offset(-4*shift), shifted, v)
	}
	sums := m.result(m.VADDPS, carry, v)
	m.VPERMPS(sums, m.pattern(uint32(m.lanes-1)), carry)
	return sums
}

// loadColumns puts two rows in each vector, and transposes the 4×4 squares in both halves.
func (m *x86) loadColumns(rows []memory) [4]vector {
	var in [4]vector
	for k := range in {
		in[k] = m.YMM()
		m.VMOVUPS(rows[k], in[k].AsX())
		m.VINSERTF128(operand.U8(1), rows[4+k], in[k], in[k])
	}
	a, b := m.result(m.VUNPCKLPS, in[1], in[0]), m.result(m.VUNPCKLPS, in[3], in[2])
	c, d := m.result(m.VUNPCKHPS, in[1], in[0]), m.result(m.VUNPCKHPS, in[3], in[2])
	return [4]vector{
		m.result(m.VUNPCKLPD, b, a), m.result(m.VUNPCKHPD, b, a),
		m.result(m.VUNPCKLPD, d, c), m.result(m.VUNPCKHPD, d, c),
	}
}
