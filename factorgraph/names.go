package factorgraph

import (
	"fmt"
	"math"
	"slices"
)

// Real adds a variable with a name, which results and warnings use. It starts at zero.
func (g *Graph) Real(name string) Variable { return g.Between(name, math.Inf(-1), math.Inf(1)) }

// Positive is Real for a variable above zero. It starts at one.
func (g *Graph) Positive(name string) Variable { return g.Between(name, 0, math.Inf(1)) }

// Between is Real for a variable between two ends, either of which may be infinite. It starts
// halfway, or one from its only finite end.
//
// Factors and results are of the variable itself, and with no factor it is uniform. A sampler
// that moves its logarithm or its log odds adds the Jacobian.
func (g *Graph) Between(name string, low, high float64) Variable {
	if !(low < high) {
		g.fail(fmt.Errorf("%s is to lie between %v and %v, where there is no room", name, low, high))
	}
	start := low/2 + high/2
	switch below, above := math.IsInf(low, -1), math.IsInf(high, 1); {
	case below && above:
		start = 0
	case below:
		start = high - max(1, 1e-9*math.Abs(high))
	case above:
		start = low + max(1, 1e-9*math.Abs(low))
	}
	return g.Name(name, g.Bounded(start, low, high))
}

// Reals adds n real variables, which are called name[1] to name[n], as R and Stan would call them.
func (g *Graph) Reals(name string, n int) []Variable { return several(g.Real, name, n) }

// Positives is Reals for variables above zero.
func (g *Graph) Positives(name string, n int) []Variable { return several(g.Positive, name, n) }

func several(add func(name string) Variable, name string, n int) (added []Variable) {
	for i := range n {
		added = append(added, add(fmt.Sprintf("%s[%d]", name, i+1)))
	}
	return added
}

// Name gives a variable a name that no other has, and returns the variable. It serves one with a start of its own:
//
//	rate := g.Name("rate", g.Bounded(0.01, 0, math.Inf(1)))
func (g *Graph) Name(name string, v Variable) Variable {
	other, taken := g.named[name]
	switch {
	case v < 0 || int(v) >= len(g.variables):
		g.fail(fmt.Errorf("variable %d is not in this graph", v))
	case name == "":
		g.fail(fmt.Errorf("variable %d has an empty name", v))
	case taken && other != v:
		g.fail(fmt.Errorf("two variables are called %s", name))
	default:
		if g.named == nil {
			g.named = map[string]Variable{}
		}
		delete(g.named, g.variables[v].name)
		g.named[name], g.variables[v].name = v, name
	}
	return v
}

// namesOf returns nil if no variable has a name. Otherwise one without is called as in errors.
func namesOf(variables []variable) (names []string) {
	if slices.ContainsFunc(variables, func(v variable) bool { return v.name != "" }) {
		for i, v := range variables {
			names = append(names, v.describe(i))
		}
	}
	return names
}

func (v *variable) describe(index int) string {
	if v.name != "" {
		return v.name
	}
	return fmt.Sprint("variable ", index)
}

// Names implements engine.Named.
func (s *structure) Names() []string { return namesOf(s.variables) }
