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
// NaN is a mistake, so leave out the factor of a missing datum, or make the datum a variable.
// A number, a variable or a sum of variables that could leave the range that a law needs is an
// error of the graph. Keeping any other expression in range, as expr.Exp and expr.Sigmoid do, is up to the caller.
package law

import (
	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/expr"
	"example.com/carom/internal/formula/symbolic"
)

// timesLog returns factor·log x, which is zero if factor is, whatever x may be.
func timesLog(factor, x expr.Expr) expr.Expr {
	if c, ok := symbolic.AsConstant(symbolic.Expr(factor)); ok && c == 0 {
		return expr.Mul(0, x)
	}
	return expr.Mul(factor, expr.Log(x))
}

// standardSquare returns ((x − centre)/scale)², with the scale in a factor of its own, which many observations can share.
func standardSquare(x, centre, scale expr.Expr) expr.Expr {
	return expr.Mul(expr.Square(expr.Sub(x, centre)), expr.Pow(scale, -2))
}

func number(x float64) expr.Expr { return factorgraph.ExprOf(x) }
