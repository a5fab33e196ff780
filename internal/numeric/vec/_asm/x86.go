package main

import (
	"fmt"
	"log"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
)

const pathAVX512 = 2 // the value of vec.AVX512

// An x86 is the machine for AVX-512 if it has 16 lanes, and for AVX2 if it has 8. avo allocates its registers.
type x86 struct {
	*build.Context
	lanes     int
	constants map[uint32]memory
	shifts    shiftTables
	setBits   memory
}

func newX86() *x86 {
	m := &x86{Context: build.NewContext(), constants: map[uint32]memory{}}
	m.ConstraintExpr("!purego")
	m.shifts, m.setBits = m.newShiftTables(), m.newSetBits()
	return m
}

// x86Assembly returns a function for each kernel, which picks its width by vec.active.
func x86Assembly(signatures signatures) []byte {
	m := newX86()
	for _, k := range kernels {
		f := &function{signature: signatures.of(k)}
		m.begin(k, f)
		m.CMPB(operand.NewDataAddr(operand.Symbol{Name: "·active"}, 0), operand.U8(pathAVX512))
		m.JNE(operand.LabelRef("avx2"))
		m.bodies(k, f, 16)
		m.Label("avx2")
		m.bodies(k, f, 8)
	}
	return m.assembly()
}

// avx2Body returns one body by itself.
func avx2Body(k kernel, b body, f *function) routine {
	m := newX86()
	m.begin(k, f)
	perTurn := m.body(b, f, 8)
	return routine{string(m.assembly()), perTurn}
}

func (m *x86) begin(k kernel, f *function) {
	m.Function(k.name)
	m.Attributes(attr.NOSPLIT)
	m.Signature(f.signature)
}

func (m *x86) assembly() []byte {
	file := must(m.Result())
	if err := pass.Compile.Execute(file); err != nil {
		log.Fatal(err)
	}
	return must(printer.NewGoAsm(printer.Config{Name: "go generate"}).Print(file))
}

func (m *x86) body(b body, f *function, lanes int) (perTurn int) {
	m.lanes = min(lanes, b.widest)
	e := newEmitter(m, f, m.lanes)
	b.describe(e)
	m.VZEROUPPER()
	m.RET()
	return e.perTurn
}

func (m *x86) bodies(k kernel, f *function, lanes int) {
	if len(k.bodies) == 1 {
		m.body(k.bodies[0], f, lanes)
		return
	}
	for _, b := range k.bodies {
		next := f.label()
		m.CMPQ(f.address("kernel"), immediate(b.number))
		m.JNE(operand.LabelRef(next))
		m.body(b, f, lanes)
		m.Label(next)
	}
	m.UD2() // no body serves it
	m.VZEROUPPER()
	m.RET()
}

func (m *x86) register() register                 { return m.GP64() }
func (m *x86) clear(r register)                   { m.XORQ(r, r) }
func (m *x86) move(from, to source)               { m.MOVQ(from, to) }
func (m *x86) loadInt32(from memory, to register) { m.MOVLQSX(from, to) }
func (m *x86) point(at memory, r register)        { m.LEAQ(at, r) }
func (m *x86) increase(r register, by int)        { m.ADDQ(immediate(by), r) }
func (m *x86) multiply(r, by register)            { m.IMULQ(by, r) }

func (m *x86) mark(label string) { m.Label(label) }
func (m *x86) jump(label string) { m.JMP(operand.LabelRef(label)) }

func (m *x86) jumpIf(a source, is relation, b source, label string) {
	m.CMPQ(a, b)
	[...]func(source){less: m.JL, equal: m.JEQ}[is](operand.LabelRef(label))
}

func (m *x86) repeat(count register, step int, label string) {
	m.SUBQ(immediate(step), count)
	m.JG(operand.LabelRef(label))
}

func (m *x86) wide() bool { return m.lanes == 16 }

func (m *x86) vector() vector {
	if m.wide() {
		return m.ZMM()
	}
	return m.YMM()
}

// result emits an instruction that writes a new vector. The operands are in the assembler's order.
func (m *x86) result(instruction func(...source), operands ...source) vector {
	v := m.vector()
	instruction(append(operands, v)...)
	return v
}

func (m *x86) zero() vector {
	v := m.vector()
	m.VXORPS(v.AsX(), v.AsX(), v.AsX())
	return v
}

func (m *x86) load(from source) vector            { return m.result(m.VMOVUPS, from) }
func (m *x86) store(v vector, to source)          { m.VMOVUPS(v, to) }
func (m *x86) broadcast(from memory) vector       { return m.result(m.VBROADCASTSS, from) }
func (m *x86) broadcastDouble(from memory) vector { return m.result(m.VBROADCASTSD, from) }
func (m *x86) toFloat(integers vector) vector     { return m.result(m.VCVTDQ2PS, integers) }

func (m *x86) pattern(bits uint32) vector {
	if _, ok := m.constants[bits]; !ok {
		m.constants[bits] = m.ConstData(fmt.Sprintf("bits%08x", bits), operand.U32(bits))
	}
	return m.broadcast(m.constants[bits])
}

func (m *x86) compute(op operation, a vector, b source, result vector) {
	[...]func(...source){
		plus: m.VADDPS, minus: m.VSUBPS, times: m.VMULPS, over: m.VDIVPS, lesser: m.VMINPS, greater: m.VMAXPS,
		plusProduct: m.VFMADD231PS, minusProduct: m.VFNMADD231PS, doublePlus: m.VADDPD, doubleMinus: m.VSUBPD, doubleTimes: m.VMULPD,
		doubleLesser: m.VMINPD, doubleGreater: m.VMAXPD, doublePlusProduct: m.VFMADD231PD, doubleShiftLeft: m.VPSLLQ,
		intPlus: m.VPADDD, intMinus: m.VPSUBD, bitAnd: m.VANDPS, bitOr: m.VORPS, bitXor: m.VXORPS,
		shiftLeft: m.VPSLLD, shiftRight: m.VPSRLD, shiftRightSigned: m.VPSRAD,
	}[op](b, a, result)
}

func (m *x86) horner(sum, x, c vector) vector {
	m.VFMADD213PS(c, x, sum)
	return sum
}

func (m *x86) rotate(x vector, bits int) vector {
	if m.wide() {
		return m.result(m.VPROLD, immediate(bits), x)
	}
	high, low := m.result(m.VPSLLD, immediate(bits), x), m.result(m.VPSRLD, immediate(32-bits), x)
	return m.result(m.VORPS, low, high)
}

func (m *x86) root(x vector) vector {
	m.VSQRTPS(x, x)
	return x
}

func (m *x86) roughInverseRoot(x vector) vector {
	if m.wide() {
		return m.result(m.VRSQRT14PS, x)
	}
	r := m.vector()
	m.VRSQRTPS(x, r)
	return r
}

// inverseRoot needs one Newton step.
func (m *x86) inverseRoot(x, half vector) vector {
	r := m.roughInverseRoot(x)
	defect := m.result(m.VMULPS, r, m.result(m.VMULPS, half, x))
	m.VFNMADD213PS(half, r, defect)
	m.VFMADD231PS(defect, r, r)
	return r
}

func (m *x86) widened(from memory, scale, offset vector) vector {
	x := m.result(m.VCVTPS2PD, from)
	m.VFMADD213PD(offset, scale, x)
	return x
}

func (m *x86) storeNarrowed(x vector, to memory) {
	if m.wide() {
		m.VCVTPD2PS(x, x.AsY())
		m.VMOVUPS(x.AsY(), to)
	} else {
		m.VCVTPD2PSY(x, x.AsX())
		m.VMOVUPS(x.AsX(), to)
	}
}
