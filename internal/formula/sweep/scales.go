package sweep

import (
	"cmp"
	"slices"

	"example.com/carom/internal/formula/symbolic"
)

const (
	// A form that multiplies leastUses others is made of scales, as long as those are no more than mostScales in all.
	leastUses, mostScales = 4, 12
)

// findScales returns the variables on which the others' curvature depends: standard deviations, correlations
// and the like. They are those of the forms that many products share.
func findScales(p *symbolic.Program) (scales []int32) {
	type multiplier struct {
		symbolic.Form
		uses int
	}
	var multipliers []multiplier
	places := map[uint64]int{}
	for i := range p.Nodes {
		if n := &p.Nodes[i]; n.Op == symbolic.Product {
			for _, f := range [...]symbolic.Form{n.A, n.B} {
				f.Constant = 0
				at, seen := places[f.Hash()]
				if !seen {
					at, places[f.Hash()], multipliers = len(multipliers), len(multipliers), append(multipliers, multiplier{Form: f})
				}
				multipliers[at].uses++
			}
		}
	}
	multipliers = slices.DeleteFunc(multipliers, func(m multiplier) bool { return m.uses < leastUses })
	slices.SortStableFunc(multipliers, func(a, b multiplier) int { return cmp.Compare(b.uses, a.uses) })
	for _, m := range multipliers {
		if more, few := withVariables(p, scales, m.Form); few && len(more) <= min(mostScales, p.Variables-leastUses) {
			scales = more
		}
	}
	slices.Sort(scales)
	return scales
}

// withVariables adds a form's variables to a list. It gives up on a form that is made of many nodes.
func withVariables(p *symbolic.Program, variables []int32, f symbolic.Form) (_ []int32, few bool) {
	const mostVisits = 32 * mostScales
	variables = slices.Clip(variables)
	for pending, visits := []symbolic.Form{f}, 0; len(pending) > 0; pending = pending[1:] {
		if visits += len(pending[0].Terms); visits > mostVisits {
			return nil, false
		}
		for _, t := range pending[0].Terms {
			if n := &p.Nodes[t.Node]; n.Op != symbolic.Variable {
				pending = append(pending, n.A, n.B)
			} else if !slices.Contains(variables, t.Node) {
				variables = append(variables, t.Node)
			}
		}
	}
	return variables, true
}
