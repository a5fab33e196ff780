package symbolic

import (
	"math"
	"slices"
)

// A squareGroup is some terms weight·multiplier·square of an energy, whose squares are of forms in the same nodes.
type squareGroup struct {
	multiplier Form
	squared    []Form
	terms      []int // of the energy
}

var one = Form{Constant: 1}

// asSquare reads a node as a multiple of a square.
func (b *builder) asSquare(n *Node) (multiplier, squared Form, ok bool) {
	if n.Op == Square {
		return one, n.A, true
	}
	if n.Op == Product {
		for _, pair := range [...][2]Form{{n.A, n.B}, {n.B, n.A}} {
			if f := pair[0]; f.Constant == 0 && len(f.Terms) == 1 && f.Terms[0].Weight == 1 && b.Nodes[f.Terms[0].Node].Op == Square {
				return pair[1], b.Nodes[f.Terms[0].Node].A, true
			}
		}
	}
	return multiplier, squared, false
}

// compressSquares replaces many squares of forms in the same k nodes by k + 1 squares with the same sum. Those
// are the sufficient statistics of a linear regression, which then costs nothing for each observation.
func (b *builder) compressSquares() {
	var groups []squareGroup
	places := map[uint64]int{}
	sameNode := func(a, b Term) bool { return a.Node == b.Node }
	for k, t := range b.Energy.Terms {
		multiplier, squared, ok := b.asSquare(&b.Nodes[t.Node])
		if !ok || t.Weight < 0 {
			continue
		}
		hash := multiplier.Hash()
		for _, t := range squared.Terms {
			hash = mix(hash, uint64(t.Node))
		}
		at, seen := places[hash]
		if !seen {
			at, places[hash], groups = len(groups), len(groups), append(groups, squareGroup{multiplier: multiplier})
		}
		if g := &groups[at]; !seen || g.multiplier.Equal(multiplier) && slices.EqualFunc(g.squared[0].Terms, squared.Terms, sameNode) {
			g.squared, g.terms = append(g.squared, squared), append(g.terms, k)
		}
	}
	for _, g := range groups {
		if len(g.squared) > len(g.squared[0].Terms) {
			b.compress(g)
		}
	}
	b.Energy = b.Energy.tidy()
}

// compress takes a QR factorisation, a row at a time, by Givens rotations.
func (b *builder) compress(g squareGroup) {
	nodes := g.squared[0].Terms
	size := len(nodes) + 1
	r, row := make([]float64, size*size), make([]float64, size)
	for k, squared := range g.squared {
		term := &b.Energy.Terms[g.terms[k]]
		root := math.Sqrt(term.Weight)
		term.Weight = 0
		for i, t := range squared.Terms {
			row[i] = root * t.Weight
		}
		row[size-1] = root * squared.Constant
		for i := range size {
			if above := r[i*size:][:size]; row[i] != 0 {
				length := math.Hypot(above[i], row[i])
				cos, sin := above[i]/length, row[i]/length
				for j := i; j < size; j++ {
					above[j], row[j] = cos*above[j]+sin*row[j], cos*row[j]-sin*above[j]
				}
			}
		}
	}
	for i := range nodes {
		f := Form{Constant: r[i*size+size-1]}
		for j := i; j < len(nodes); j++ {
			f.Terms = append(f.Terms, Term{nodes[j].Node, r[i*size+j]})
		}
		if f = f.tidy(); len(f.Terms) == 0 {
			continue // rotations leave a whole row empty, or fill its diagonal
		}
		node := b.node(Node{Function: Function{Op: Square}, A: f})
		if !g.multiplier.Equal(one) {
			node = b.node(Node{Function{Op: Product}, Form{Terms: []Term{{node, 1}}}, g.multiplier})
		}
		b.Energy.Terms = append(b.Energy.Terms, Term{node, 1})
	}
	residual := r[size*size-1] * r[size*size-1]
	b.Energy.Constant += residual * g.multiplier.Constant
	for _, t := range g.multiplier.Terms {
		b.Energy.Terms = append(b.Energy.Terms, Term{t.Node, residual * t.Weight})
	}
}
