package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A value is a register that has yet to get its number.
type value struct {
	bank   bank
	number int
}

type bank int

const (
	general bank = iota
	simd
)

// An instruction is one of arm64's, or a label. In its text, {k} stands for
// the number of operand k. The results come first. One that was written before may also be read.
type instruction struct {
	text          string
	code          uint32 // as in an opcode
	out, in       []*value
	effect        effect
	label, target string
}

// An effect says what limits the moving or dropping of an instruction.
type effect int

const (
	none effect = iota
	copies
	loads // from memory that may change
	stores
	control
)

func (i instruction) operands() []*value { return slices.Concat(i.out, i.in) }
func (i instruction) onlyComputes() bool { return i.effect < stores }

// A listing is a body of a kernel. Its loops nest, and every value is written above its first use.
type listing []instruction

func (code listing) String() string {
	var lines strings.Builder
	for _, i := range code {
		text, word := i.text, i.code
		for k, v := range i.operands() {
			text = strings.ReplaceAll(text, "{"+strconv.Itoa(k)+"}", strconv.Itoa(v.number))
			if i.code != 0 {
				word |= uint32(v.number) << [...]int{0, 5, 16}[k]
			}
		}
		switch {
		case i.label != "":
			fmt.Fprintf(&lines, "\n%s:\n", i.label)
		case i.code != 0:
			fmt.Fprintf(&lines, "\tWORD $0x%08x // %s\n", word, text)
		case i.effect != copies || i.out[0].number != i.in[0].number:
			fmt.Fprintf(&lines, "\t%s\n", text)
		}
	}
	return lines.String()
}

// A span is the first and the last of some instructions.
type span struct{ first, last int }

// loops returns them with the inner before the outer.
func (code listing) loops() (loops []span) {
	labels := map[string]int{}
	for at, i := range code {
		if i.label != "" {
			labels[i.label] = at
		} else if top, ok := labels[i.target]; ok {
			loops = append(loops, span{top, at})
		}
	}
	return loops
}

// writes counts the instructions that write each value.
type writes map[*value]int

func (code listing) writes() writes {
	w := writes{}
	for _, i := range code {
		for _, v := range i.out {
			w[v]++
		}
	}
	return w
}

func (w writes) atMost(n int, values []*value) bool {
	return !slices.ContainsFunc(values, func(v *value) bool { return w[v] > n })
}

// withoutRepeats drops copies of values that never change, and whatever was already computed since the last label.
func (code listing) withoutRepeats(keepLoads bool) (kept listing) {
	writes, same := code.writes(), map[*value]*value{}
	for _, i := range code {
		i.in = slices.Clone(i.in)
		for k, v := range i.in {
			if earlier, ok := same[v]; ok {
				i.in[k] = earlier
			}
		}
		var known []*value
		switch {
		case !i.onlyComputes() || !writes.atMost(1, i.out) || i.effect == loads && !keepLoads:
		case i.effect == copies && writes.atMost(1, i.in):
			known = i.in
		default:
			known = kept.result(i, writes)
		}
		for k, v := range known {
			same[i.out[k]] = v
		}
		if known == nil {
			kept = append(kept, i)
		}
	}
	return kept
}

// result returns the values that hold, at the end of the code, what an instruction would compute there.
func (code listing) result(wanted instruction, writes writes) []*value {
	for _, i := range slices.Backward(code) {
		if i.label != "" || i.effect == stores && wanted.effect == loads ||
			slices.ContainsFunc(i.out, func(v *value) bool { return slices.Contains(wanted.in, v) }) {
			break
		}
		if i.text == wanted.text && slices.Equal(i.in, wanted.in) && writes.atMost(1, i.out) {
			return i.out
		}
	}
	return nil
}

// withoutDead drops the instructions whose results are never read.
func (code listing) withoutDead() listing {
	for {
		read := map[*value]bool{}
		for _, i := range code {
			for k, v := range i.operands() {
				read[v] = read[v] || k >= len(i.out) || !i.onlyComputes()
			}
		}
		before := len(code)
		code = slices.DeleteFunc(code, func(i instruction) bool {
			return i.onlyComputes() && !slices.ContainsFunc(i.out, func(v *value) bool { return read[v] })
		})
		if len(code) == before {
			return code
		}
	}
}

// hoisted moves what is the same in every turn of a loop to above it, as far as the registers last.
func (code listing) hoisted() listing {
	writes := code.writes()
	for k := range code.loops() {
		loop := code.loops()[k]
		inside := code[loop.first:loop.last].writes()
		storing := slices.ContainsFunc(code[loop.first:loop.last], func(i instruction) bool { return i.effect == stores })
		for at := loop.first; at < loop.last; at++ {
			i := code[at]
			if !i.onlyComputes() || i.effect == loads && storing || !writes.atMost(1, i.out) || !inside.atMost(0, i.in) {
				continue
			}
			if moved := slices.Concat(code[:loop.first], code[at:at+1], code[loop.first:at], code[at+1:]); moved.allocate() {
				code = moved
				loop.first++
				for _, v := range i.out {
					delete(inside, v)
				}
			}
		}
	}
	return code
}
