package main

import (
	"fmt"
	"slices"
)

func (m *neon) loadFirst(from memory) vector {
	parts := slices.Repeat([]*value{m.zeroPart()}, m.parts)
	parts[0] = m.loadOne("FMOVS", from)
	return m.vectorOf(parts)
}

func (m *neon) storeReduced(op operation, v vector, to memory) {
	parts := m.partsOf(v)
	for n := len(parts) / 2; n > 0; n /= 2 {
		parts = m.each(opcodes[op], parts[:n], parts[n:])
	}
	pairwise := faddp
	if op == greater {
		pairwise = fmaxp
	}
	for range 2 {
		parts = m.each(pairwise, parts, parts)
	}
	m.storeOne("FMOVS F{0}", parts[0], to)
}

// runningSums keeps the carry in its first part.
func (m *neon) runningSums(v, carry vector) vector {
	zero, before := m.zeroPart(), m.partsOf(carry)[0]
	var sums []*value
	for _, part := range m.partsOf(v) {
		for _, shift := range []int{1, 2} {
			shifted := m.part(opcode{text: fmt.Sprintf("VEXT $%d, V{2}.B16, V{1}.B16, V{0}.B16", 16-4*shift)}, zero, part)
			part = m.part(opcodes[plus], part, shifted)
		}
		part = m.part(opcodes[plus], part, before)
		sums, before = append(sums, part), m.part(opcode{text: "VDUP V{1}.S[3], V{0}.S4"}, part)
	}
	m.copy(before, m.partsOf(carry)[0])
	return m.vectorOf(sums)
}

// loadColumns transposes a 4×4 square for each part.
func (m *neon) loadColumns(rows []memory) [4]vector {
	var in [4][]*value
	for k, row := range rows {
		in[k%4] = append(in[k%4], m.loadParts(row, 1)...)
	}
	a, b := m.each(known("VZIP1", "S4"), in[0], in[1]), m.each(known("VZIP1", "S4"), in[2], in[3])
	c, d := m.each(known("VZIP2", "S4"), in[0], in[1]), m.each(known("VZIP2", "S4"), in[2], in[3])
	low, high := known("VZIP1", "D2"), known("VZIP2", "D2")
	return [4]vector{
		m.vectorOf(m.each(low, a, b)), m.vectorOf(m.each(high, a, b)),
		m.vectorOf(m.each(low, c, d)), m.vectorOf(m.each(high, c, d)),
	}
}

// setBitsTable lists, for each byte, the places of its set bits in 16 bits each.
func setBitsTable() string {
	table := make(pool, 256)
	for bits := range table {
		n := 0
		for place := range 8 {
			if bits>>place&1 == 1 {
				table[bits][n/4] |= uint64(place) << (16 * (n % 4))
				n++
			}
		}
	}
	return table.table("setBits")
}

// newList keeps the index of the next eight lanes in the first part of indices.
func (m *neon) newList(start register) list {
	l := list{start: start, length: m.register(), table: m.register(), indices: m.zero(), step: m.pattern(8)}
	m.clear(l.length)
	m.copy(m.integer("MOVD $setBits<>(SB), R{0}"), m.written(l.table))
	return l
}

// appendWhere takes eight lanes at a time. Each that is chosen adds its own bit to
// the low byte of a sum, which finds their places in the table, and 1 to the high byte.
func (m *neon) appendWhere(l list, a, b vector) {
	first, weights := m.partsOf(l.indices)[:1], m.constant(0x0108_0104_0102_0101, 0x0180_0140_0120_0110)
	for unwanted := range slices.Chunk(m.each(fcmge, m.partsOf(a), m.partsOf(b)), 2) {
		chosen := m.part(bic, weights, m.part(known("VUZP1", "H8"), unwanted...))
		sum := m.integer("VMOV V{1}.H[0], R{0}", m.part(opcode{text: "VADDV V{1}.H8, V{0}"}, chosen))
		row := m.integer("ADD R{2}.UXTB<<4, R{1}, R{0}", m.read(l.table), sum)
		places := m.part(opcode{text: "FMOVQ (R{1}), F{0}"}, row)
		m.storeParts([]*value{
			m.part(opcode{text: "VUADDW V{2}.H4, V{1}.S4, V{0}.S4"}, first[0], places),
			m.part(opcode{text: "VUADDW2 V{2}.H8, V{1}.S4, V{0}.S4"}, first[0], places),
		}, element(l.start, l.length))
		m.update("ADD R{1}>>8, R{0}", m.read(l.length), sum)
		m.accumulate(opcodes[intPlus], first, first, m.partsOf(l.step))
	}
}
