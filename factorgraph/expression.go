package factorgraph

import (
	"fmt"
	"path/filepath"
	"runtime"

	"example.com/carom/internal/formula/interval"
	"example.com/carom/internal/formula/symbolic"
)

// An Expr is a formula in a graph's variables. Package expr has the arithmetic, and package
// law the ready distributions. It never changes, and the zero value is the number 0.
type Expr symbolic.Expr

// An Operand is whatever can stand in a formula: a number, a [Variable], a [Sum] or an [Expr].
type Operand interface {
	float64 | int | Variable | Sum | Expr
}

// ExprOf returns an operand as an expression.
func ExprOf[T Operand](operand T) Expr {
	switch x := any(operand).(type) {
	case float64:
		return Expr(symbolic.Constant(x))
	case int:
		return Expr(symbolic.Constant(float64(x)))
	case Expr:
		return x
	}
	terms, err := any(operand).(Input).appendTerms(nil)
	if err != nil {
		return Expr(symbolic.Failure(err))
	}
	return Expr(sumOf(terms))
}

func sumOf(terms []term) symbolic.Expr {
	if len(terms) == 1 {
		return symbolic.Scale(terms[0].weight, symbolic.Of(int(terms[0].variable)))
	}
	parts := make([]symbolic.Expr, len(terms))
	for k := range terms {
		parts[k] = sumOf(terms[k : k+1])
	}
	return symbolic.Sum(parts...)
}

// At returns the expression's value at a draw, as a chain.View needs. It is NaN if the expression has a mistake.
func (e Expr) At(draw []float64) float64 { return symbolic.Value(symbolic.Expr(e), draw) }

// Factor adds a term to the energy, which is minus the log density. Its gradient and a proven bound
// on its rate are derived from it. A mistake in it is reported by Err, with the file and line of this call.
// Errors number the factors from 0, in the order of Add and Factor.
func (g *Graph) Factor(energy Expr) {
	if g.err != nil {
		return
	}
	f := &formula{energy: symbolic.Expr(energy)}
	if err := symbolic.Check(f.energy, len(g.variables), g.rangeOf); err != nil {
		_, file, line, _ := runtime.Caller(1)
		g.fail(fmt.Errorf("factor %d (at %s:%d): %w", len(g.factors), filepath.Base(file), line, err))
		return
	}
	g.factors, g.inputEnds = append(g.factors, f), append(g.inputEnds, int32(len(g.termEnds)))
}

func (g *Graph) rangeOf(variable int) interval.Interval {
	return interval.Interval{Low: g.variables[variable].low, High: g.variables[variable].high}
}
