package symbolic

import (
	"cmp"
	"math"
	"slices"
)

// A Program is an energy as a list of nodes, no two of which are equal. The variables come
// first, and each other node uses only earlier ones.
type Program struct {
	Variables int
	Nodes     []Node
	Energy    Form
}

// A Node is a function of A, or of A and B.
type Node struct {
	Function
	A, B Form
}

// A Form is a constant plus a weighted sum of nodes, in their order.
type Form struct {
	Constant float64
	Terms    []Term
}

// A Term is a multiple of a node.
type Term struct {
	Node   int32
	Weight float64
}

// Value evaluates the form, given the nodes' values.
func (f Form) Value(nodes []float64) float64 {
	sum := f.Constant
	for _, t := range f.Terms {
		sum += t.Weight * nodes[t.Node]
	}
	return sum
}

// Equal reports whether two forms are the same.
func (f Form) Equal(other Form) bool {
	return f.Constant == other.Constant && slices.Equal(f.Terms, other.Terms)
}

// Hash returns a number that equal forms share.
func (f Form) Hash() uint64 {
	hash := mix(0, math.Float64bits(f.Constant+0))
	for _, t := range f.Terms {
		hash = mix(mix(hash, uint64(t.Node)), math.Float64bits(t.Weight))
	}
	return hash
}

func mix(hash, word uint64) uint64 {
	hash = (hash ^ word ^ word>>32) * 0x9e3779b97f4a7c15
	return hash ^ hash>>29 + 1
}

// tidy sorts the terms, adds up those of one node, and drops those that cancel.
func (f Form) tidy() Form {
	slices.SortStableFunc(f.Terms, func(a, b Term) int { return cmp.Compare(a.Node, b.Node) })
	merged := f.Terms[:0]
	for _, t := range f.Terms {
		if last := len(merged) - 1; last >= 0 && merged[last].Node == t.Node {
			merged[last].Weight += t.Weight
		} else {
			merged = append(merged, t)
		}
	}
	f.Terms = slices.DeleteFunc(merged, func(t Term) bool { return t.Weight == 0 })
	return f
}

// A builder makes a Program.
type builder struct {
	Program
	// nodeOf returns a variable's node.
	nodeOf func(variable int32) int32
	ofAtom map[*atom]int32
	ofHash map[uint64]int32
}

func newBuilder(variables, room int, nodeOf func(int32) int32) *builder {
	return &builder{
		Program: Program{Variables: variables, Nodes: make([]Node, variables, variables+room)},
		nodeOf:  nodeOf, ofAtom: make(map[*atom]int32, room), ofHash: make(map[uint64]int32, room),
	}
}

// Compile returns the program of a sum of energies, which must have passed Check.
func Compile(variables int, energies []Expr) *Program {
	b := newBuilder(variables, len(energies), func(variable int32) int32 { return variable })
	for _, e := range energies {
		b.add(&b.Energy, e)
	}
	b.Energy = b.Energy.tidy()
	b.compressSquares()
	b.prune()
	return &b.Program
}

func (b *builder) add(to *Form, e Expr) {
	to.Constant += e.constant
	for _, t := range e.terms {
		to.Terms = append(to.Terms, Term{b.leaf(t.leaf), t.weight})
	}
}

func (b *builder) form(e Expr) Form {
	f := Form{Terms: make([]Term, 0, len(e.terms))}
	b.add(&f, e)
	return f.tidy()
}

func (b *builder) leaf(l leaf) int32 {
	if l.atom == nil {
		return b.nodeOf(l.variable)
	}
	node, ok := b.ofAtom[l.atom]
	if !ok {
		node = b.node(Node{l.atom.Function, b.form(l.atom.a), b.form(l.atom.b)})
		b.ofAtom[l.atom] = node
	}
	return node
}

// node returns the number of a node, which it adds unless an equal one is there.
func (b *builder) node(n Node) int32 {
	hash := mix(mix(mix(n.A.Hash(), n.B.Hash()), uint64(n.Op)), math.Float64bits(n.Exponent))
	for ; ; hash++ {
		at, taken := b.ofHash[hash]
		if !taken {
			break
		}
		if other := &b.Nodes[at]; other.Function == n.Function && other.A.Equal(n.A) && other.B.Equal(n.B) {
			return at
		}
	}
	b.ofHash[hash], b.Nodes = int32(len(b.Nodes)), append(b.Nodes, n)
	return b.ofHash[hash]
}

// prune drops the nodes that the energy does not use.
func (p *Program) prune() {
	used := make([]bool, len(p.Nodes))
	use := func(f Form) {
		for _, t := range f.Terms {
			used[t.Node] = true
		}
	}
	use(p.Energy)
	for i, n := range slices.Backward(p.Nodes) {
		if used[i] {
			use(n.A)
			use(n.B)
		}
	}
	if !slices.Contains(used[p.Variables:], false) {
		return
	}
	numbers, kept := make([]int32, len(p.Nodes)), p.Nodes[:0]
	renumber := func(f Form) Form {
		f.Terms = slices.Clone(f.Terms) // nodes may share them
		for k, t := range f.Terms {
			f.Terms[k].Node = numbers[t.Node]
		}
		return f
	}
	for i, n := range p.Nodes {
		if used[i] || i < p.Variables {
			numbers[i], kept = int32(len(kept)), append(kept, Node{n.Function, renumber(n.A), renumber(n.B)})
		}
	}
	p.Nodes, p.Energy = kept, renumber(p.Energy)
}
