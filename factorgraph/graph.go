package factorgraph

import (
	"cmp"
	"errors"
	"fmt"
	"math"
)

// A Graph is a set of variables and factors. The zero value is empty and ready to
// use. Mistakes made in building it are reported by Err, and when it is sampled.
// It must not change while a run starts.
//
// A run's first chain begins at the variables' starts. The others begin far around them, within the walls and
// at a finite energy, so that R-hat can show a second mode. Package auto then moves each toward a mode.
type Graph struct {
	variables []variable
	factors   []Factor
	// Each factor has some of the inputs, and each input some of the terms.
	inputEnds, termEnds []int32
	terms               []term
	named               map[string]Variable
	err                 error
}

type variable struct {
	start, low, high float64
	circular         bool
	name             string
}

func (v *variable) walled() bool { return !math.IsInf(v.low, -1) || !math.IsInf(v.high, 1) }

type term struct {
	variable int32
	weight   float64
}

// A Variable is an unknown of a graph, and its index in a chain's results.
type Variable int

// An Input is what a factor sees: a [Variable], or a [Sum] of them.
type Input interface {
	appendTerms([]term) ([]term, error)
}

func (v Variable) appendTerms(terms []term) ([]term, error) {
	return append(terms, term{int32(min(max(v, -1), math.MaxInt32)), 1}), nil
}

// Minus returns the difference of two variables.
func (v Variable) Minus(other Variable) Sum { return Dot([]float64{1, -1}, []Variable{v, other}) }

// A Sum is a weighted sum of variables.
type Sum struct {
	weights   []float64
	variables []Variable
}

// Dot returns Σ weights[i]·variables[i]. Graph.Add copies both.
func Dot(weights []float64, variables []Variable) Sum { return Sum{weights, variables} }

func (s Sum) appendTerms(terms []term) ([]term, error) {
	if len(s.weights) != len(s.variables) {
		return terms, fmt.Errorf("a sum has %d weights for %d variables", len(s.weights), len(s.variables))
	}
	for i, weight := range s.weights {
		if math.IsNaN(weight - weight) {
			return terms, fmt.Errorf("a sum has the weight %v", weight)
		}
		if weight != 0 {
			terms, _ = s.variables[i].appendTerms(terms)
			terms[len(terms)-1].weight = weight
		}
	}
	return terms, nil
}

// Inputs lists variables as separate inputs, for Graph.Add.
func Inputs(variables []Variable) []Input {
	inputs := make([]Input, len(variables))
	for i, v := range variables {
		inputs[i] = v
	}
	return inputs
}

// Variable adds a real variable that starts at the given value.
func (g *Graph) Variable(start float64) Variable { return g.Bounded(start, math.Inf(-1), math.Inf(1)) }

// Variables adds n real variables that start at zero.
func (g *Graph) Variables(n int) []Variable {
	var added []Variable
	for range n {
		added = append(added, g.Variable(0))
	}
	return added
}

// Bounded adds a variable that stays between two walls, either of which may be
// infinite. It must start strictly between them.
func (g *Graph) Bounded(start, low, high float64) Variable {
	if !(low < start && start < high) {
		g.fail(fmt.Errorf("variable %d starts at %v, which is not strictly between %v and %v",
			len(g.variables), start, low, high))
	}
	g.variables = append(g.variables, variable{start: start, low: low, high: high})
	return Variable(len(g.variables) - 1)
}

// Circular adds an angle, which runs from 0 to 2π and wraps round. Its factors
// must have that period. Results treat it as a number in that range, so take
// circular means from saved draws.
func (g *Graph) Circular(start float64) Variable {
	if math.IsNaN(start - start) {
		g.fail(fmt.Errorf("variable %d starts at %v", len(g.variables), start))
	}
	g.variables = append(g.variables, variable{start: wrapAngle(start), high: 2 * math.Pi, circular: true})
	return Variable(len(g.variables) - 1)
}

func wrapAngle(x float64) float64 { return x - 2*math.Pi*math.Floor(x/(2*math.Pi)) }

// Add adds a factor of the given inputs. Errors number the factors from 0, in the order of Add and Factor.
func (g *Graph) Add(f Factor, inputs ...Input) {
	if g.err != nil {
		return
	}
	if err := g.add(f, inputs); err != nil {
		g.fail(fmt.Errorf("%s: %w", describe(len(g.factors), f), err))
		return
	}
	g.factors, g.inputEnds = append(g.factors, f), append(g.inputEnds, int32(len(g.termEnds)))
}

func (g *Graph) add(f Factor, inputs []Input) (err error) {
	switch f.(type) {
	case Timed, Bounded, Convex, Lipschitz:
	default:
		return errors.New("it needs one of the methods EventTime, Bound, Convex and Lipschitz")
	}
	if len(inputs) == 0 {
		return errors.New("it has no inputs")
	}
	if checked, ok := f.(Checked); ok {
		if err := checked.Check(len(inputs)); err != nil {
			return err
		}
	}
	if err := checkConstants(f); err != nil {
		return err
	}
	first := len(g.terms)
	for _, input := range inputs {
		if input == nil {
			return errors.New("an input is nil")
		}
		if g.terms, err = input.appendTerms(g.terms); err != nil {
			return err
		}
		g.termEnds = append(g.termEnds, int32(len(g.terms)))
	}
	if max(len(g.terms), len(g.termEnds)) > math.MaxInt32 {
		return errors.New("the graph has more than 2³¹ terms")
	}
	for _, t := range g.terms[first:] {
		if t.variable < 0 || int(t.variable) >= len(g.variables) {
			return fmt.Errorf("variable %d is not in this graph", t.variable)
		}
	}
	return nil
}

func checkConstants(f Factor) error {
	usable := func(x float64) bool { return x > 0 && !math.IsInf(x, 1) }
	if limited, ok := f.(Lipschitz); ok && !usable(limited.Lipschitz()) {
		return fmt.Errorf("its Lipschitz constant is %v, and must be positive and finite", limited.Lipschitz())
	}
	if smooth, ok := f.(Smooth); ok && !usable(smooth.Curvature()) {
		return fmt.Errorf("its Curvature is %v, and must be positive and finite", smooth.Curvature())
	}
	return nil
}

func (g *Graph) fail(err error) { g.err = cmp.Or(g.err, err) }

// Err returns the first mistake made in building the graph, or nil.
func (g *Graph) Err() error { return g.err }
