package factorgraph

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/formula/sparse"
)

// wideFactor is the number of terms above which Zig-Zag prefers a factor's
// Lipschitz constant, since a tighter bound would go stale at every flip.
const wideFactor = 64

// A structure is a graph indexed in both directions. It does not change.
type structure struct {
	variables  []variable
	nodes      []node
	termStarts []int32 // by input
	terms      []term
	// A variable's links are in the order of their factors, with the wide ones last.
	linkStarts, wideStarts []int32
	links                  []link
	// wideLimits holds, for a variable with wide links, the running sums from 0 of the bounds on their derivatives.
	wideLimits map[int32][]float64
	inConvex   []bool // by variable: whether it has a convex factor or a formula, which may be infinite at a wall
	mostInputs int
	walled     bool
}

// A node is a factor, with the promises that it makes.
type node struct {
	Factor
	timed        Timed
	bounded      Bounded
	first, end   int32 // its inputs
	convex, wide bool
	limited      bool // it is Lipschitz, with the constant limit
	limit        float64
}

// boundable reports whether its rate can be added to others'.
func (n *node) boundable() bool { return n.bounded != nil || n.convex || n.limited }

// A link says that a variable is a term of an input.
type link struct {
	factor, input int32
	weight        float64
}

func (g *Graph) check() error {
	if g == nil || len(g.variables) == 0 {
		return errors.New("the graph has no variables")
	}
	return g.err
}

func (g *Graph) structure() (*structure, error) {
	if err := g.check(); err != nil {
		return nil, err
	}
	return g.compiled().index(), nil
}

func (g *Graph) index() *structure {
	s := &structure{
		variables:  g.variables,
		nodes:      make([]node, len(g.factors)),
		termStarts: append([]int32{0}, g.termEnds...),
		terms:      g.terms,
		inConvex:   make([]bool, len(g.variables)),
		walled:     slices.ContainsFunc(g.variables, func(v variable) bool { return v.walled() }),
	}
	first := int32(0)
	for i, f := range g.factors {
		n := &s.nodes[i]
		*n = node{Factor: f, first: first, end: g.inputEnds[i]}
		n.timed, _ = f.(Timed)
		n.bounded, _ = f.(Bounded)
		_, n.convex = f.(Convex)
		if l, ok := f.(Lipschitz); ok {
			n.limited, n.limit = true, l.Lipschitz()
		}
		for _, t := range s.termsOfFactor(n) {
			s.inConvex[t.variable] = s.inConvex[t.variable] || n.convex || isFormula(f)
		}
		n.wide = n.limited && len(s.termsOfFactor(n)) > wideFactor
		first, s.mostInputs = n.end, max(s.mostInputs, int(n.end-n.first))
	}
	s.link(func(*node) bool { return true })
	return s
}

// ranges returns the variables' supports, or nil if none has a wall.
func (s *structure) ranges() (ranges []engine.Range) {
	if s.walled {
		for _, v := range s.variables {
			ranges = append(ranges, engine.Range{Low: v.low, High: v.high})
		}
	}
	return ranges
}

// checkProper finds the plainest kind of improper posterior.
func (s *structure) checkProper() error {
	for i, v := range s.variables {
		if len(s.linksOf(int32(i))) == 0 && math.IsInf(v.high-v.low, 1) {
			return fmt.Errorf("%s is in no factor, so its posterior is improper: give it a prior", v.describe(i))
		}
	}
	return nil
}

// link indexes the kept factors by variable.
func (s *structure) link(keep func(*node) bool) {
	each := func(wide bool, visit func(variable int32, l link)) {
		for f := range s.nodes {
			if n := &s.nodes[f]; n.wide == wide && keep(n) {
				for input := n.first; input < n.end; input++ {
					for _, t := range s.termsOf(input) {
						visit(t.variable, link{int32(f), input, t.weight})
					}
				}
			}
		}
	}
	s.linkStarts, s.links = sparse.ByRow(len(s.variables), func(add func(int32, link)) {
		each(false, add)
		each(true, add)
	})
	s.wideStarts = slices.Clone(s.linkStarts[1:])
	each(true, func(variable int32, _ link) { s.wideStarts[variable]-- })
	s.sumLimits()
}

func (s *structure) sumLimits() {
	s.wideLimits = map[int32][]float64{}
	for i := range int32(len(s.variables)) {
		if links := s.wideLinksOf(i); len(links) > 0 {
			sums := make([]float64, 1, len(links)+1)
			for k, l := range links {
				sums = append(sums, sums[k]+s.nodes[l.factor].limit*math.Abs(l.weight)*(1+1e-9)) // with an allowance for rounding
			}
			s.wideLimits[i] = sums
		}
	}
}

func (s *structure) inputs() int { return len(s.termStarts) - 1 }

func (s *structure) termsOf(input int32) []term {
	return s.terms[s.termStarts[input]:s.termStarts[input+1]]
}

func (s *structure) termsOfFactor(n *node) []term {
	return s.terms[s.termStarts[n.first]:s.termStarts[n.end]]
}

func (s *structure) linksOf(variable int32) []link {
	return s.links[s.linkStarts[variable]:s.linkStarts[variable+1]]
}

func (s *structure) narrowLinksOf(variable int32) []link {
	return s.links[s.linkStarts[variable]:s.wideStarts[variable]]
}

func (s *structure) wideLinksOf(variable int32) []link {
	return s.links[s.wideStarts[variable]:s.linkStarts[variable+1]]
}

// byFactor yields the runs of links that belong to one factor.
func byFactor(links []link) iter.Seq[[]link] {
	return func(yield func([]link) bool) {
		for first, end := 0, 1; first < len(links); first, end = end, end+1 {
			for end < len(links) && links[end].factor == links[first].factor {
				end++
			}
			if !yield(links[first:end]) {
				return
			}
		}
	}
}

// evaluate returns an input's value for the given values of the variables.
func (s *structure) evaluate(input int32, x []float64) (sum float64) {
	for _, t := range s.termsOf(input) {
		sum += t.weight * x[t.variable]
	}
	return sum
}
