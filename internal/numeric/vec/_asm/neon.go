package main

import (
	"fmt"
	"log"
	"math/bits"
	"slices"
	"strings"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A neon is the machine for arm64. Its vector is several registers of four lanes, called parts,
// so that loads go in pairs and each sum is several independent ones.
type neon struct {
	parts   int
	code    listing
	names   *reg.Collection
	words   map[reg.ID]binding
	vectors map[reg.ID][]*value
	block   int // counts labels and jumps
	pool    *pool
}

// A binding is the value that a register stands for, and the block that made it.
type binding struct {
	*value
	block int
}

// neonAssembly returns a function for each kernel.
func neonAssembly(signatures signatures) []byte {
	var text strings.Builder
	var constants pool
	fmt.Fprintf(&text, "// %s\n\n//go:build !purego\n\n#include \"textflag.h\"\n", header)
	for _, k := range kernels {
		f := &function{signature: signatures.of(k)}
		fmt.Fprintf(&text, "\n// func %s%s\nTEXT ·%[1]s(SB), NOSPLIT, $0-%[3]d\n", k.name, f.signature, f.signature.Bytes())
		if len(k.bodies) > 1 {
			fmt.Fprintf(&text, "\tMOVD %s, R0\n", f.address("kernel").Asm())
			for _, b := range k.bodies {
				fmt.Fprintf(&text, "\tCMP $%d, R0\n\tBEQ body%[1]d\n", b.number)
			}
			text.WriteString("\tUNDEF\n") // no body serves it
		}
		for _, b := range k.bodies {
			if len(k.bodies) > 1 {
				fmt.Fprintf(&text, "\nbody%d:\n", b.number)
			}
			text.WriteString(neonBody(k, b, f, &constants).text)
		}
	}
	return []byte(text.String() + constants.String() + setBitsTable())
}

// neonBody tries the widths of vector, with and without keeping loaded values for their next use.
// Of the versions that fit in the registers, it returns the one with the shortest inner loop.
func neonBody(k kernel, b body, f *function, constants *pool) (best routine) {
	labels := f.labels
	for lanes := b.widest; lanes >= 8 || lanes == 4 && best.text == ""; lanes /= 2 {
		for _, keepLoads := range []bool{true, false} {
			own := *f
			own.labels = labels
			m := &neon{parts: lanes / 4, names: reg.NewCollection(), words: map[reg.ID]binding{}, vectors: map[reg.ID][]*value{}, pool: constants}
			e := newEmitter(m, &own, lanes)
			b.describe(e)
			m.emit(instruction{text: "RET", effect: control})
			code := m.code.withoutRepeats(keepLoads).withoutDead()
			if !code.allocate() {
				continue
			}
			code = code.hoisted()
			code.allocate()
			if r := (routine{code.String(), e.perTurn}); best.text == "" || r.cost() < best.cost() {
				best, f.labels = r, own.labels
			}
		}
	}
	if best.text == "" {
		log.Fatalf("%s needs more registers than arm64 has", k.name)
	}
	return best
}

func (m *neon) emit(i instruction) { m.code = append(m.code, i) }

// integer emits an instruction that writes a new general register.
func (m *neon) integer(text string, in ...*value) *value {
	out := &value{bank: general}
	m.emit(instruction{text: text, out: []*value{out}, in: in})
	return out
}

// read returns a general register that holds an operand.
func (m *neon) read(from source) *value {
	switch from := from.(type) {
	case register:
		return m.words[from.ID()].value
	case memory:
		out := &value{bank: general}
		place, base := m.place(from)
		m.emit(instruction{text: "MOVD " + place + ", R{0}", out: []*value{out}, in: base, effect: loading(from)})
		return out
	}
	return m.integer("MOVD " + from.Asm() + ", R{0}")
}

// written returns the value that a register's next contents go in. That is a new one,
// which is easier to optimise, unless a loop may carry the old one.
func (m *neon) written(r register) *value {
	if b, ok := m.words[r.ID()]; !ok || b.block == m.block {
		m.words[r.ID()] = binding{&value{bank: general}, m.block}
	}
	return m.words[r.ID()].value
}

func isArgument(at memory) bool { return at.Symbol.Name != "" }

// loading is the effect of a load. Arguments never change.
func loading(from memory) effect {
	if isArgument(from) {
		return none
	}
	return loads
}

// base returns an address less its displacement.
func (m *neon) base(at memory) *value {
	if at.Index == nil {
		return m.read(at.Base)
	}
	return m.integer(indexing(at), m.read(at.Base), m.read(at.Index))
}

func indexing(at memory) string {
	return fmt.Sprintf("ADD R{2}<<%d, R{1}, R{0}", bits.TrailingZeros8(at.Scale))
}

// whole returns all of an address.
func (m *neon) whole(at memory) *value {
	if at.Disp == 0 {
		return m.base(at)
	}
	return m.integer(fmt.Sprintf("ADD $%d, R{1}, R{0}", at.Disp), m.base(at))
}

// place spells the address of one number, for an instruction whose operand 1 is base.
func (m *neon) place(at memory) (text string, base []*value) {
	if isArgument(at) {
		return at.Asm(), nil
	}
	return fmt.Sprintf("%d(R{1})", at.Disp), []*value{m.base(at)}
}

func (m *neon) register() register { return m.names.GP64() }
func (m *neon) clear(r register)   { m.move(immediate(0), r) }

func (m *neon) move(from, to source) {
	v := m.read(from)
	if at, ok := to.(memory); ok {
		m.storeOne("MOVD R{0}", v, at)
		return
	}
	m.copy(v, m.written(to.(register)))
}

func (m *neon) storeOne(text string, v *value, to memory) {
	place, base := m.place(to)
	m.emit(instruction{text: text + ", " + place, in: append([]*value{v}, base...), effect: stores})
}

func (m *neon) copy(from, to *value) {
	text := [...]string{general: "MOVD R{1}, R{0}", simd: "VMOV V{1}.B16, V{0}.B16"}[to.bank]
	m.emit(instruction{text: text, out: []*value{to}, in: []*value{from}, effect: copies})
}

func (m *neon) loadInt32(from memory, to register) {
	place, base := m.place(from)
	m.emit(instruction{text: "MOVW " + place + ", R{0}", out: []*value{m.written(to)}, in: base, effect: loading(from)})
}

func (m *neon) point(at memory, r register) {
	if at.Index == nil || at.Disp != 0 {
		m.copy(m.whole(at), m.written(r))
		return
	}
	in := []*value{m.read(at.Base), m.read(at.Index)}
	m.emit(instruction{text: indexing(at), out: []*value{m.written(r)}, in: in})
}

// update emits an instruction that also reads the register that it writes.
func (m *neon) update(text string, out *value, in ...*value) {
	m.emit(instruction{text: text, out: []*value{out}, in: in})
}

func (m *neon) increase(r register, by int) { m.update(fmt.Sprintf("ADD $%d, R{0}", by), m.read(r)) }
func (m *neon) multiply(r, by register)     { m.update("MUL R{1}, R{0}", m.read(r), m.read(by)) }

func (m *neon) mark(label string) {
	m.emit(instruction{label: label, effect: control})
	m.block++
}

func (m *neon) branch(mnemonic, label string) {
	m.emit(instruction{text: mnemonic + " " + label, target: label, effect: control})
	m.block++
}

func (m *neon) jump(label string) { m.branch("B", label) }

func (m *neon) jumpIf(a source, is relation, b source, label string) {
	if constant, ok := b.(operand.Constant); ok {
		m.emit(instruction{text: "CMP " + constant.Asm() + ", R{0}", in: []*value{m.read(a)}, effect: control})
	} else {
		m.emit(instruction{text: "CMP R{1}, R{0}", in: []*value{m.read(a), m.read(b)}, effect: control})
	}
	m.branch([...]string{less: "BLT", equal: "BEQ"}[is], label)
}

func (m *neon) repeat(count register, step int, label string) {
	m.emit(instruction{text: fmt.Sprintf("SUBS $%d, R{0}", step), out: []*value{m.read(count)}, effect: control})
	m.branch("BGT", label)
}

// A pool holds the constants, each as a whole register.
type pool [][2]uint64

func (p *pool) offset(low, high uint64) int {
	constant := [2]uint64{low, high}
	if !slices.Contains(*p, constant) {
		*p = append(*p, constant)
	}
	return 16 * slices.Index(*p, constant)
}

func (p pool) String() string { return p.table("constants") }

func (p pool) table(name string) string {
	var text strings.Builder
	text.WriteString("\n")
	for i, halves := range p {
		for k, half := range halves {
			if half != 0 {
				fmt.Fprintf(&text, "DATA %s<>+%d(SB)/8, $0x%016x\n", name, 16*i+8*k, half)
			}
		}
	}
	fmt.Fprintf(&text, "GLOBL %s<>(SB), RODATA|NOPTR, $%d\n", name, 16*len(p))
	return text.String()
}
