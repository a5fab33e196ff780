// Package symbolic holds expressions of a graph's variables, and turns them into
// programs in which equal parts are shared.
//
// An expression is a constant plus a weighted sum of atoms. An atom is a variable, or a
// function of one expression or two. So sums and constant multiples cost no atom.
package symbolic

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"example.com/carom/internal/interval"
)

// An Expr is an expression, which never changes. The zero value is the constant 0.
type Expr struct {
	constant  float64
	terms     []term
	variables int // one more than the highest that it uses
	demands   []demand
	err       error
}

type term struct {
	leaf
	weight float64
}

// A leaf is an atom, or else a variable.
type leaf struct {
	atom     *atom
	variable int32
}

type atom struct {
	Function
	a, b Expr
}

// A demand is that a sum of variables cannot leave a range.
type demand struct {
	of     Expr
	within interval.Interval
	what   string
}

// Constant returns a number, which must be finite.
func Constant(x float64) Expr {
	if math.IsNaN(x - x) {
		return Failure(fmt.Errorf("a number in it is %v", x))
	}
	return Expr{constant: x}
}

// Of returns a variable.
func Of(variable int) Expr {
	if variable < 0 || variable >= math.MaxInt32 {
		return Failure(fmt.Errorf("variable %d is not in this graph", variable))
	}
	return Expr{terms: []term{{leaf{variable: int32(variable)}, 1}}, variables: variable + 1}
}

// Failure returns an expression that stands for a mistake, as will any that uses it.
func Failure(err error) Expr { return Expr{err: err} }

// AsConstant returns the value of an expression that has no variables.
func AsConstant(e Expr) (value float64, ok bool) {
	return e.constant, len(e.terms) == 0 && e.err == nil
}

// inherit gives e the mistakes and the demands of a part of it.
func (e Expr) inherit(part Expr) Expr {
	e.variables, e.err = max(e.variables, part.variables), cmp.Or(e.err, part.err)
	if len(part.demands) > 0 {
		e.demands = append(slices.Clip(e.demands), part.demands...)
	}
	return e
}

// Scale returns a multiple.
func Scale(by float64, e Expr) Expr {
	if by == 1 {
		return e
	}
	scaled := Constant(by * e.constant).inherit(e)
	if by != 0 {
		scaled.terms = slices.Clone(e.terms)
	}
	for i := range scaled.terms {
		if scaled.terms[i].weight *= by; math.IsInf(scaled.terms[i].weight, 0) {
			return Failure(errors.New("a number in it is too large"))
		}
	}
	return scaled
}

// Sum adds expressions up.
func Sum(parts ...Expr) (sum Expr) {
	size, longest := 0, 0
	for _, part := range parts {
		size, longest = size+len(part.terms), max(longest, len(part.terms))
	}
	sum.terms = make([]term, 0, size)
	for _, part := range parts {
		sum.constant, sum.terms = sum.constant+part.constant, append(sum.terms, part.terms...)
		sum.variables, sum.err = max(sum.variables, part.variables), cmp.Or(sum.err, part.err)
		sum.demands = append(sum.demands, part.demands...)
	}
	// A sum that grows a term at a time is merged only as its length doubles.
	if size <= shortSum || bits.Len(uint(size)) > bits.Len(uint(longest)) {
		sum.terms = merge(sum.terms)
	}
	return sum
}

const shortSum = 16

// merge adds up the weights of equal leaves, in place, and drops those that cancel.
func merge(terms []term) []term {
	var places map[leaf]int
	if len(terms) > shortSum {
		places = make(map[leaf]int, len(terms))
	}
	merged := terms[:0]
	for _, t := range terms {
		at, seen := places[t.leaf]
		if places == nil {
			at = slices.IndexFunc(merged, func(m term) bool { return m.leaf == t.leaf })
			seen = at >= 0
		}
		if seen {
			merged[at].weight += t.weight
			continue
		}
		if places != nil {
			places[t.leaf] = len(merged)
		}
		merged = append(merged, t)
	}
	return slices.DeleteFunc(merged, func(t term) bool { return t.weight == 0 })
}

// Demand returns energy, with the demand that a part of it lies in a range. A constant is
// checked now, and must be strictly inside unless the range is closed. A sum of variables is
// checked by Check. Nothing is known of any other part until it is evaluated.
func Demand(energy, part Expr, within interval.Interval, closed bool, what string) Expr {
	if x, ok := AsConstant(part); ok {
		if !within.Holds(x) || !closed && (x == within.Low || x == within.High) {
			return Failure(fmt.Errorf("%s is %v, and must be %s", what, x, describe(within, closed)))
		}
	} else if !slices.ContainsFunc(part.terms, func(t term) bool { return t.atom != nil }) {
		energy.demands = append(slices.Clip(energy.demands), demand{part, within, what})
	}
	return energy
}

func describe(r interval.Interval, closed bool) string {
	switch {
	case !math.IsInf(r.High, 1):
		return fmt.Sprintf("between %v and %v", r.Low, r.High)
	case closed:
		return fmt.Sprintf("at least %v", r.Low)
	}
	return fmt.Sprintf("above %v", r.Low)
}

// Check returns the first mistake in an expression of so many variables, given their ranges.
func Check(e Expr, variables int, rangeOf func(variable int) interval.Interval) error {
	switch {
	case e.err != nil:
		return e.err
	case e.variables > variables:
		return fmt.Errorf("variable %d is not in this graph", e.variables-1)
	}
	for _, d := range e.demands {
		r := interval.Point(d.of.constant)
		for _, t := range d.of.terms {
			r = r.Plus(rangeOf(int(t.variable)).Scaled(t.weight))
		}
		if r.Low < d.within.Low || r.High > d.within.High {
			return fmt.Errorf("%s must be %s, but can be anywhere from %v to %v: declare its variables with Positive or Between",
				d.what, describe(d.within, false), r.Low, r.High)
		}
	}
	return nil
}

// Value evaluates an expression, given all the variables. It is NaN for one with a mistake.
func Value(e Expr, x []float64) float64 {
	if e.err != nil || e.variables > len(x) {
		return math.NaN()
	}
	return (&evaluation{x: x}).of(e)
}

type evaluation struct {
	x     []float64
	atoms int
	known map[*atom]float64 // once there have been so many that repeats could be costly
}

func (v *evaluation) of(e Expr) float64 {
	sum := e.constant
	for _, t := range e.terms {
		if t.atom == nil {
			sum += t.weight * v.x[t.variable]
		} else {
			sum += t.weight * v.atom(t.atom)
		}
	}
	return sum
}

func (v *evaluation) atom(a *atom) float64 {
	value, ok := v.known[a]
	if ok {
		return value
	}
	if a.Op.Binary() {
		value, _, _ = a.Op.Of(v.of(a.a), v.of(a.b))
	} else {
		value, _ = a.At(v.of(a.a))
	}
	if v.atoms++; v.atoms == 256 {
		v.known = map[*atom]float64{}
	}
	if v.known != nil {
		v.known[a] = value
	}
	return value
}
