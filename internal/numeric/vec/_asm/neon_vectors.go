package main

import (
	"fmt"
	"slices"

	"github.com/mmcloughlin/avo/operand"
)

// An opcode is a vector instruction. Those that Go's assembler lacks have a code,
// which wants only the registers' numbers, and their text is in Arm's syntax.
type opcode struct {
	text string
	code uint32
}

func threeSingles(mnemonic string, code uint32) opcode {
	return opcode{mnemonic + " v{0}.4s, v{1}.4s, v{2}.4s", code}
}

func threeDoubles(mnemonic string, code uint32) opcode {
	return opcode{mnemonic + " v{0}.2d, v{1}.2d, v{2}.2d", code}
}

// known is an instruction of three registers that the assembler has.
func known(mnemonic, arrangement string) opcode {
	return opcode{text: fmt.Sprintf("%s V{2}.%s, V{1}.%[2]s, V{0}.%[2]s", mnemonic, arrangement)}
}

func shiftBy(mnemonic string, bits int) opcode {
	return opcode{text: fmt.Sprintf("%s $%d, V{1}.S4, V{0}.S4", mnemonic, bits)}
}

var (
	opcodes = [...]opcode{
		plus:         threeSingles("fadd", 0x4e20d400),
		minus:        threeSingles("fsub", 0x4ea0d400),
		times:        threeSingles("fmul", 0x6e20dc00),
		over:         threeSingles("fdiv", 0x6e20fc00),
		lesser:       threeSingles("fmin", 0x4ea0f400),
		greater:      threeSingles("fmax", 0x4e20f400),
		plusProduct:  known("VFMLA", "S4"),
		minusProduct: known("VFMLS", "S4"),
		doublePlus:   threeDoubles("fadd", 0x4e60d400),
		doubleMinus:  threeDoubles("fsub", 0x4ee0d400),
		doubleTimes:  threeDoubles("fmul", 0x6e60dc00),
		intPlus:      known("VADD", "S4"),
		intMinus:     known("VSUB", "S4"),
		bitAnd:       known("VAND", "B16"),
		bitOr:        known("VORR", "B16"),
		bitXor:       known("VEOR", "B16"),

		doubleLesser:      threeDoubles("fmin", 0x4ee0f400),
		doubleGreater:     threeDoubles("fmax", 0x4e60f400),
		doublePlusProduct: known("VFMLA", "D2"),
	}
	fcmge   = threeSingles("fcmge", 0x6e20e400)
	faddp   = threeSingles("faddp", 0x6e20d400)
	fmaxp   = threeSingles("fmaxp", 0x6e20f400)
	frsqrts = threeSingles("frsqrts", 0x4ea0fc00)
	frsqrte = opcode{"frsqrte v{0}.4s, v{1}.4s", 0x6ea1d800}
	fsqrt   = opcode{"fsqrt v{0}.4s, v{1}.4s", 0x6ea1f800}
	scvtf   = opcode{"scvtf v{0}.4s, v{1}.4s", 0x4e21d800}
	fcvtl   = opcode{"fcvtl v{0}.2d, v{1}.2s", 0x0e617800}
	fcvtl2  = opcode{"fcvtl2 v{0}.2d, v{1}.4s", 0x4e617800}
	fcvtn   = opcode{"fcvtn v{0}.2s, v{1}.2d", 0x0e616800}
	fcvtn2  = opcode{"fcvtn2 v{0}.4s, v{1}.2d", 0x4e616800}
	bic     = opcode{"bic v{0}.16b, v{1}.16b, v{2}.16b", 0x4e601c00}
)

func shiftOpcode(op operation, bits int) opcode {
	switch op {
	case doubleShiftLeft:
		return opcode{text: fmt.Sprintf("VSHL $%d, V{1}.D2, V{0}.D2", bits)}
	case shiftLeft:
		return shiftBy("VSHL", bits)
	case shiftRight:
		return shiftBy("VUSHR", bits)
	}
	return opcode{fmt.Sprintf("sshr v{0}.4s, v{1}.4s, #%d", bits), 0x4f000400 | uint32(64-bits)<<16}
}

// part emits an instruction that writes a new part.
func (m *neon) part(op opcode, in ...*value) *value {
	out := &value{bank: simd}
	m.emit(instruction{text: op.text, code: op.code, out: []*value{out}, in: in})
	return out
}

// each applies an instruction part by part.
func (m *neon) each(op opcode, operands ...[]*value) (parts []*value) {
	for k := range operands[0] {
		var in []*value
		for _, operand := range operands {
			in = append(in, operand[k])
		}
		parts = append(parts, m.part(op, in...))
	}
	return parts
}

// accumulate is each for an instruction that also reads its result.
func (m *neon) accumulate(op opcode, result []*value, operands ...[]*value) {
	for k, out := range result {
		var in []*value
		for _, operand := range operands {
			in = append(in, operand[k])
		}
		m.emit(instruction{text: op.text, code: op.code, out: []*value{out}, in: in})
	}
}

func (m *neon) vector() vector { return m.names.XMM() }

// vectorOf returns a vector with copies of some parts. Copies that prove needless are dropped later.
func (m *neon) vectorOf(parts []*value) vector {
	v := m.vector()
	m.assign(v, parts)
	return v
}

func (m *neon) assign(v vector, parts []*value) {
	for k, part := range parts {
		if k == len(m.vectors[v.ID()]) {
			m.vectors[v.ID()] = append(m.vectors[v.ID()], &value{bank: simd})
		}
		m.copy(part, m.vectors[v.ID()][k])
	}
}

// uniform returns a vector whose parts are alike. They share a register, unless the vector changes.
func (m *neon) uniform(part *value) vector {
	return m.vectorOf(slices.Repeat([]*value{part}, m.parts))
}

// partsOf returns those of a vector, or loads them.
func (m *neon) partsOf(from source) []*value {
	if at, ok := from.(memory); ok {
		return m.loadParts(at, m.parts)
	}
	return m.vectors[from.(vector).ID()]
}

// reach returns a base and an offset that a load or store of a pair can take.
func (m *neon) reach(at memory) (base *value, offset int) {
	if at.Disp%16 == 0 && 0 <= at.Disp && at.Disp <= 512 {
		return m.base(at), at.Disp
	}
	return m.whole(at), 0
}

func (m *neon) loadParts(from memory, n int) (parts []*value) {
	base, offset := m.reach(from)
	for range n {
		parts = append(parts, &value{bank: simd})
	}
	for pair := range slices.Chunk(parts, 2) {
		text := [...]string{1: "FMOVQ %d(R{1}), F{0}", 2: "FLDPQ %d(R{2}), (F{0}, F{1})"}[len(pair)]
		m.emit(instruction{text: fmt.Sprintf(text, offset), out: slices.Clone(pair), in: []*value{base}, effect: loads})
		offset += 32
	}
	return parts
}

func (m *neon) storeParts(parts []*value, to memory) {
	base, offset := m.reach(to)
	for pair := range slices.Chunk(parts, 2) {
		text := [...]string{1: "FMOVQ F{0}, %d(R{1})", 2: "FSTPQ (F{0}, F{1}), %d(R{2})"}[len(pair)]
		m.emit(instruction{text: fmt.Sprintf(text, offset), in: append(pair, base), effect: stores})
		offset += 32
	}
}

// loadOne loads a number into the first lane, and zeroes the others.
func (m *neon) loadOne(mnemonic string, from memory) *value {
	out := &value{bank: simd}
	place, base := m.place(from)
	m.emit(instruction{text: mnemonic + " " + place + ", F{0}", out: []*value{out}, in: base, effect: loading(from)})
	return out
}

func (m *neon) zeroPart() *value { return m.part(opcode{text: "VMOVI $0, V{0}.B16"}) }

func (m *neon) constant(low, high uint64) *value {
	return m.part(opcode{text: fmt.Sprintf("FMOVQ %d(R{1}), F{0}", m.pool.offset(low, high))}, m.integer("MOVD $constants<>(SB), R{0}"))
}

func (m *neon) zero() vector            { return m.uniform(m.zeroPart()) }
func (m *neon) load(from source) vector { return m.vectorOf(m.partsOf(from)) }

func (m *neon) store(v vector, to source) {
	if at, ok := to.(memory); ok {
		m.storeParts(m.partsOf(v), at)
	} else {
		m.assign(to.(vector), m.partsOf(v))
	}
}

func (m *neon) broadcast(from memory) vector {
	if isArgument(from) {
		return m.uniform(m.part(opcode{text: "VDUP V{1}.S[0], V{0}.S4"}, m.loadOne("FMOVS", from)))
	}
	out := &value{bank: simd}
	m.emit(instruction{text: "VLD1R (R{1}), [V{0}.S4]", out: []*value{out}, in: []*value{m.whole(from)}, effect: loads})
	return m.uniform(out)
}

func (m *neon) broadcastDouble(from memory) vector {
	return m.uniform(m.part(opcode{text: "VDUP V{1}.D[0], V{0}.D2"}, m.loadOne("FMOVD", from)))
}

func (m *neon) pattern(bits uint32) vector {
	twice := uint64(bits)<<32 | uint64(bits)
	return m.uniform(m.constant(twice, twice))
}

func (m *neon) compute(op operation, a vector, b source, result vector) {
	switch op {
	case plusProduct, minusProduct, doublePlusProduct:
		m.accumulate(opcodes[op], m.partsOf(result), m.partsOf(a), m.partsOf(b))
	case shiftLeft, shiftRight, shiftRightSigned, doubleShiftLeft:
		m.assign(result, m.each(shiftOpcode(op, int(b.(operand.U8))), m.partsOf(a)))
	default:
		if m.partsOf(result) == nil {
			m.assign(result, m.each(opcodes[op], m.partsOf(a), m.partsOf(b)))
		} else {
			m.accumulate(opcodes[op], m.partsOf(result), m.partsOf(a), m.partsOf(b)) // in place, with no copy
		}
	}
}

func (m *neon) horner(sum, x, c vector) vector {
	next := m.load(c)
	m.compute(plusProduct, sum, x, next)
	return next
}

func (m *neon) rotate(x vector, bits int) vector {
	parts := m.each(shiftBy("VSHL", bits), m.partsOf(x))
	m.accumulate(shiftBy("VSRI", 32-bits), parts, m.partsOf(x))
	return m.vectorOf(parts)
}

func (m *neon) toFloat(integers vector) vector { return m.vectorOf(m.each(scvtf, m.partsOf(integers))) }
func (m *neon) root(x vector) vector           { return m.vectorOf(m.each(fsqrt, m.partsOf(x))) }

// The estimate of 1/√x is off by up to 3.3e-3. One Newton step leaves 1.7e-5, and a second only rounding.
func (m *neon) roughInverseRoot(x vector) vector { return m.refinedInverseRoot(x, 1) }
func (m *neon) inverseRoot(x, _ vector) vector   { return m.refinedInverseRoot(x, 2) }

func (m *neon) refinedInverseRoot(v vector, steps int) vector {
	x := m.partsOf(v)
	r := m.each(frsqrte, x)
	for range steps {
		r = m.each(opcodes[times], r, m.each(frsqrts, m.each(opcodes[times], x, r), r))
	}
	return m.vectorOf(r)
}

func (m *neon) addWhere(x, y, a, b vector) vector {
	unwanted := m.each(fcmge, m.partsOf(b), m.partsOf(a))
	return m.vectorOf(m.each(bic, m.each(opcodes[plus], m.partsOf(x), m.partsOf(y)), unwanted))
}

func (m *neon) widened(from memory, scale, offset vector) vector {
	var doubles []*value
	for _, part := range m.loadParts(from, m.parts/2) {
		doubles = append(doubles, m.part(fcvtl, part), m.part(fcvtl2, part))
	}
	sum := m.load(offset)
	m.accumulate(known("VFMLA", "D2"), m.partsOf(sum), doubles, m.partsOf(scale))
	return sum
}

func (m *neon) storeNarrowed(doubles vector, to memory) {
	var singles []*value
	for pair := range slices.Chunk(m.partsOf(doubles), 2) {
		part := m.each(fcvtn, pair[:1])
		m.accumulate(fcvtn2, part, pair[1:])
		singles = append(singles, part...)
	}
	m.storeParts(singles, to)
}
