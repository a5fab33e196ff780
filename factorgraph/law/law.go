// Package law has ready distributions for Graph.Factor. Each function returns minus the log density
// of its first argument. Any argument may be a number, a variable or an expression, so one
// function serves as a prior and as a likelihood:
//
//	mu, sigma := g.Real("mu"), g.Positive("sigma")
//	g.Factor(law.Normal(mu, 0, 10))
//	g.Factor(law.Cauchy(sigma, 0, 2.5)) // a half-Cauchy, since sigma is positive
//	g.Factor(law.Normal(y, mu, sigma))
//
// The densities are normalised over their whole supports, so they can be mixed. If a variable's range cuts a law
// off, the part that is lost must not depend on other variables: half of a law centred on the cut is fine.
//
// A number, a variable or a sum of variables that could leave the range that a law needs is an
// error of the graph. Keeping any other expression in range, as expr.Exp and expr.Sigmoid do, is up to the caller.
package law

import (
	"fmt"
	"math"

	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/expr"
	"example.com/carom/internal/interval"
	"example.com/carom/internal/symbolic"
)

// A rule limits one of a law's arguments.
type rule func(energy symbolic.Expr) symbolic.Expr

// checked returns the sum of an energy's terms, or else the first broken rule.
func checked(rules []rule, terms ...expr.Expr) expr.Expr {
	energy := symbolic.Expr(expr.Sum(terms...))
	for k := len(rules) - 1; k >= 0; k-- {
		energy = rules[k](energy)
	}
	return expr.Expr(energy)
}

func within[T expr.Operand](what string, x T, high float64, closed bool) rule {
	return func(energy symbolic.Expr) symbolic.Expr {
		return symbolic.Demand(energy, symbolic.Expr(factorgraph.ExprOf(x)), interval.Interval{High: high}, closed, what)
	}
}

func positive[T expr.Operand](what string, x T) rule { return within(what, x, math.Inf(1), false) }

// Count is the type of an observed whole number.
type Count interface{ int | float64 }

func whole[T Count](what string, count T, most float64) rule {
	return func(energy symbolic.Expr) symbolic.Expr {
		if x := float64(count); x != math.Floor(x) {
			return symbolic.Failure(fmt.Errorf("%s is %v, and must be a whole number", what, x))
		}
		return within(what, float64(count), most, true)(energy)
	}
}

// timesLog returns factor·log x, which is zero if factor is, whatever x may be.
func timesLog[F, X expr.Operand](factor F, x X) expr.Expr {
	if c, ok := symbolic.AsConstant(symbolic.Expr(factorgraph.ExprOf(factor))); ok && c == 0 {
		return expr.Mul(0, x)
	}
	return expr.Mul(factor, expr.Log(x))
}

// standardSquare returns ((x − centre)/scale)², with the scale in a factor of its own, which many observations can share.
func standardSquare[X, C, S expr.Operand](x X, centre C, scale S) expr.Expr {
	return expr.Mul(expr.Square(expr.Sub(x, centre)), expr.Pow(scale, -2))
}

func number(x float64) expr.Expr { return factorgraph.ExprOf(x) }
