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
)

// An Expr is an expression, which never changes. The zero value is the constant 0.
type Expr struct {
	constant  float64
	terms     []term
	variables int // one more than the highest that it uses
	limits    *limits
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

// inherit gives e the mistakes and the limits of a part of it.
func (e Expr) inherit(part Expr) Expr {
	e.variables, e.limits, e.err = max(e.variables, part.variables), e.limits.and(part.limits), cmp.Or(e.err, part.err)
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
		sum = sum.inherit(part)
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
