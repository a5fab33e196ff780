package tape

import (
	"cmp"
	"slices"

	"example.com/carom/internal/formula/sparse"
	"example.com/carom/internal/formula/symbolic"
)

// An Index is a program that can be read upward, from a node to those that use it. It never changes.
type Index struct {
	*symbolic.Program
	userStarts, users []int32
	costs             []float64 // by node
}

// NewIndex indexes a program.
func NewIndex(p *symbolic.Program) *Index {
	x := &Index{Program: p, costs: make([]float64, len(p.Nodes))}
	for _, t := range p.Energy.Terms {
		x.costs[t.Node] = t.Weight
	}
	x.userStarts, x.users = sparse.ByRow(len(p.Nodes), func(visit func(node, user int32)) {
		for user := range p.Nodes {
			for _, f := range [...]symbolic.Form{p.Nodes[user].A, p.Nodes[user].B} {
				for _, t := range f.Terms {
					visit(t.Node, int32(user))
				}
			}
		}
	})
	return x
}

// Users returns the nodes that use a node.
func (x *Index) Users(node int32) []int32 { return x.users[x.userStarts[node]:x.userStarts[node+1]] }

// A Compiler makes tapes of one program, each at a cost in proportion to its own size.
type Compiler struct {
	*Index
	notes []note // by node
	tapes int32

	// Of the tape that is being made:
	held    held
	nodes   []int32         // that move
	terms   []symbolic.Term // of their energy
	drafts  []draft
	entries []entry // which spans are parts of
}

// A note is what is known of a node. It is void unless its tape is the current one.
type note struct {
	tape  int32
	moves bool
	// slot holds a node that does not move, unless it is unit. The value of one that does is the sum of some entries.
	slot  int32
	value span
}

// An entry is weight·slot·cell, or just weight·slot if the cell is none. Cells are numbered as drafts at first.
type entry struct {
	cell, slot int32
	weight     float64
}

const none = -1

type span struct{ from, to int32 }

// A draft is a variable or a node that will have a cell.
type draft struct {
	kind
	a, b span
}

// NewCompiler returns a compiler for one goroutine.
func NewCompiler(x *Index) *Compiler { return &Compiler{Index: x, notes: make([]note, len(x.Nodes))} }

func (c *Compiler) note(node int32) *note {
	n := &c.notes[node]
	if n.tape != c.tapes {
		*n = note{tape: c.tapes}
	}
	return n
}

// Compile returns the tape on which the given variables move. It has yet to Enter a workspace.
func (c *Compiler) Compile(moving []int32) *Tape {
	c.tapes++
	c.held, c.drafts, c.entries = held{slots: []float64{unit: 1}}, c.drafts[:0], c.entries[:0]
	nodes := append(c.nodes[:0], moving...)
	for _, variable := range moving {
		c.note(variable).moves = true
	}
	for next := 0; next < len(nodes); next++ {
		for _, user := range c.Users(nodes[next]) {
			if n := c.note(user); !n.moves {
				n.moves, nodes = true, append(nodes, user)
			}
		}
	}
	slices.Sort(nodes[len(moving):])
	c.nodes, c.drafts, c.entries = nodes, slices.Grow(c.drafts, len(nodes)), slices.Grow(c.entries, 4*len(nodes))
	for _, node := range nodes {
		c.notes[node].value = c.lower(node)
	}
	energy := symbolic.Form{Terms: slices.Grow(c.terms[:0], len(nodes))}
	for _, node := range nodes {
		if cost := c.costs[node]; cost != 0 {
			energy.Terms = append(energy.Terms, symbolic.Term{Node: node, Weight: cost})
		}
	}
	c.terms = energy.Terms
	return c.layOut(moving, c.expand(energy, unit))
}

func (c *Compiler) entriesOf(s span) []entry { return c.entries[s.from:s.to] }

// addDraft returns the value of a new draft.
func (c *Compiler) addDraft(d draft) span {
	if d.Op != symbolic.Variable {
		d.level, d.leaf = 1, true
	}
	for _, s := range [...]span{d.a, d.b} {
		for _, e := range c.entriesOf(s) {
			if e.cell != none {
				d.level, c.drafts[e.cell].leaf = max(d.level, c.drafts[e.cell].level+1), false
				d.width++
			}
		}
	}
	if d.leaf = d.leaf && d.level == 1; d.width > 2 || d.Op.Binary() {
		d.width = 0
	}
	c.drafts, c.entries = append(c.drafts, d), append(c.entries, entry{int32(len(c.drafts)), unit, 1})
	return span{int32(len(c.entries) - 1), int32(len(c.entries))}
}

// lower returns the value of a node that moves. A product with something held is only a weighted sum, and needs no cell.
func (c *Compiler) lower(node int32) span {
	const longestCopy = 16 // else a recursion would be copied into each of its later steps
	n := &c.Nodes[node]
	if n.Op != symbolic.Product {
		return c.addDraft(draft{kind: kind{Function: n.Function}, a: c.expand(n.A, unit), b: c.expand(n.B, unit)})
	}
	moving, other := n.A, n.B
	if !c.moves(moving) {
		moving, other = other, moving
	}
	if c.moves(other) {
		return c.addDraft(draft{kind: kind{Function: n.Function}, a: c.expand(moving, unit), b: c.expand(other, unit)})
	}
	value := c.expand(moving, c.slotOfForm(other))
	if value.to-value.from > longestCopy && len(c.Users(node)) > 1 {
		return c.addDraft(draft{kind: kind{Function: symbolic.Function{Op: symbolic.Identity}}, a: value})
	}
	return value
}

func (c *Compiler) moves(f symbolic.Form) bool {
	return slices.ContainsFunc(f.Terms, func(t symbolic.Term) bool { return c.note(t.Node).moves })
}

// expand returns a form times a slot.
func (c *Compiler) expand(f symbolic.Form, times int32) span {
	from := len(c.entries)
	if f.Constant != 0 {
		c.entries = append(c.entries, entry{none, times, f.Constant})
	}
	for _, t := range f.Terms {
		n := c.note(t.Node)
		if !n.moves {
			c.entries = append(c.entries, entry{none, c.held.product(c.slotOf(t.Node), times), t.Weight})
			continue
		}
		for _, e := range c.entriesOf(n.value) {
			c.entries = append(c.entries, entry{e.cell, c.held.product(e.slot, times), e.weight * t.Weight})
		}
	}
	return span{int32(from), int32(len(c.entries))}
}

// slotOf returns the slot of a node that does not move.
func (c *Compiler) slotOf(node int32) int32 {
	n := c.note(node)
	switch source := &c.Nodes[node]; {
	case n.slot != unit:
	case source.Op == symbolic.Variable:
		n.slot = c.held.addVariable(node)
	default:
		n.slot = c.held.addStep(symbolic.Node{Function: source.Function, A: c.inSlots(source.A), B: c.inSlots(source.B)})
	}
	return n.slot
}

func (c *Compiler) slotOfForm(f symbolic.Form) int32 {
	if f.Constant == 0 && len(f.Terms) == 1 && f.Terms[0].Weight == 1 {
		return c.slotOf(f.Terms[0].Node)
	}
	return c.held.addStep(symbolic.Node{Function: symbolic.Function{Op: symbolic.Identity}, A: c.inSlots(f)})
}

func (c *Compiler) inSlots(f symbolic.Form) symbolic.Form {
	f.Terms = slices.Clone(f.Terms)
	for k, t := range f.Terms {
		f.Terms[k].Node = c.slotOf(t.Node)
	}
	return f
}

func compareKinds(a, b kind) int {
	order := cmp.Or(cmp.Compare(a.level, b.level), cmp.Compare(a.Op, b.Op), cmp.Compare(a.Exponent, b.Exponent), cmp.Compare(a.width, b.width))
	switch {
	case order != 0 || a.leaf == b.leaf:
		return order
	case a.leaf:
		return -1
	}
	return 1
}

// arrange sorts the drafts into columns. It returns each draft's cell, and each cell's argument.
func (c *Compiler) arrange(t *Tape) (cellOf []int32, arguments []span) {
	type family struct {
		kind
		members []int32
	}
	var families []family
	places, at := map[kind]int{}, 0
	cellOf, arguments = make([]int32, len(c.drafts)), make([]span, len(t.Moving), len(c.drafts))
	for i, d := range c.drafts {
		if cellOf[i] = int32(i); i >= len(t.Moving) {
			if at == len(families) || families[at].kind != d.kind { // it is most often as the last one
				var seen bool
				if at, seen = places[d.kind]; !seen {
					at, places[d.kind], families = len(families), len(families), append(families, family{kind: d.kind})
				}
			}
			families[at].members = append(families[at].members, int32(i))
		}
	}
	slices.SortFunc(families, func(a, b family) int { return compareKinds(a.kind, b.kind) })
	t.linearEnd = len(arguments)
	for _, k := range families {
		first := len(arguments)
		for _, i := range k.members {
			cellOf[i], arguments = int32(len(arguments)), append(arguments, c.drafts[i].a)
		}
		for _, i := range k.members {
			if k.Op.Binary() {
				arguments = append(arguments, c.drafts[i].b)
			}
		}
		if t.columns = append(t.columns, column{k.kind, first, len(arguments)}); k.level == 1 {
			t.linearEnd = len(arguments)
		}
		t.enclosed = t.enclosed || !k.direct()
	}
	return cellOf, arguments
}

func (c *Compiler) layOut(moving []int32, energy span) *Tape {
	t := &Tape{Moving: moving}
	cellOf, arguments := c.arrange(t)
	terms := 0
	for _, argument := range arguments {
		terms += int(argument.to - argument.from)
	}
	t.starts, t.sources = make([]int32, 1, len(arguments)+1), make([]int32, 0, terms)
	for _, argument := range arguments {
		for _, e := range c.entriesOf(argument) {
			if e.cell != none {
				t.sources = append(t.sources, cellOf[e.cell])
			}
		}
		t.starts = append(t.starts, int32(len(t.sources)))
	}
	cells, offsets := len(arguments), len(t.sources)
	costs := offsets + cells
	h := &c.held
	h.coefficients = make([]float64, costs+cells)
	weight := 0
	for cell, argument := range arguments {
		for _, e := range c.entriesOf(argument) {
			if e.cell == none {
				h.add(offsets+cell, e.slot, e.weight)
			} else {
				h.add(weight, e.slot, e.weight)
				weight++
			}
		}
	}
	for _, e := range c.entriesOf(energy) {
		if e.cell != none {
			h.add(costs+int(cellOf[e.cell]), e.slot, e.weight)
		}
	}
	h.seal()
	t.held, t.weights, t.offsets, t.costs = *h, h.coefficients[:offsets], h.coefficients[offsets:costs], h.coefficients[costs:]
	return t
}
