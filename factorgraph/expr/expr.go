// Package expr is arithmetic on a graph's variables. Any operand may be a number, a
// factorgraph.Variable, a factorgraph.Sum or an expression:
//
//	mean := expr.Add(a, expr.Mul(b, x[i]))
//	g.Factor(expr.Abs(expr.Sub(y[i], mean)))
//
// Every function is continuous, and kinks need no smoothing. An argument must stay in its function's
// domain, as a Positive variable does for Log. A mistake is reported by the graph's Err.
package expr

import (
	"math"

	"example.com/carom/factorgraph"
	"example.com/carom/internal/formula/symbolic"
)

type (
	// Expr is an expression.
	Expr = factorgraph.Expr
	// Operand is whatever can stand in one.
	Operand = factorgraph.Operand
)

func of[T Operand](x T) symbolic.Expr { return symbolic.Expr(factorgraph.ExprOf(x)) }

func apply[T Operand](op symbolic.Op, x T) Expr { return Expr(symbolic.Apply(op, of(x))) }

// Add returns a + b.
func Add[A, B Operand](a A, b B) Expr { return Expr(symbolic.Sum(of(a), of(b))) }

// Sum adds up operands of one type. For many, it is far quicker than Add in a loop.
func Sum[T Operand](terms ...T) Expr {
	parts := make([]symbolic.Expr, len(terms))
	for i, t := range terms {
		parts[i] = of(t)
	}
	return Expr(symbolic.Sum(parts...))
}

// Neg returns −x.
func Neg[T Operand](x T) Expr { return Expr(symbolic.Scale(-1, of(x))) }

// Sub returns a − b.
func Sub[A, B Operand](a A, b B) Expr { return Add(a, Neg(b)) }

// Mul returns a·b.
func Mul[A, B Operand](a A, b B) Expr { return Expr(symbolic.Times(of(a), of(b))) }

// Div returns a/b.
func Div[A, B Operand](a A, b B) Expr { return Mul(a, Pow(b, -1)) }

// Pow returns base to a power. Unless that is a constant whole number, the base must be positive.
func Pow[B, P Operand](base B, power P) Expr {
	if exponent, ok := symbolic.AsConstant(of(power)); ok {
		return Expr(symbolic.Raise(of(base), exponent))
	}
	return Exp(Mul(power, Log(base)))
}

// Square returns x².
func Square[T Operand](x T) Expr { return Pow(x, 2) }

// Sqrt returns √x.
func Sqrt[T Operand](x T) Expr { return Pow(x, 0.5) }

// Exp returns eˣ.
func Exp[T Operand](x T) Expr { return apply(symbolic.Exp, x) }

// Log returns the natural logarithm.
func Log[T Operand](x T) Expr { return apply(symbolic.Log, x) }

// Log1p returns log(1 + x).
func Log1p[T Operand](x T) Expr { return apply(symbolic.Log1p, x) }

// Softplus returns log(1 + eˣ).
func Softplus[T Operand](x T) Expr { return apply(symbolic.Softplus, x) }

// Sigmoid returns 1/(1 + e⁻ˣ), the probability whose log odds are x.
func Sigmoid[T Operand](x T) Expr { return apply(symbolic.Sigmoid, x) }

// LogAddExp returns log(eᵃ + eᵇ), without overflow. It mixes two laws.
func LogAddExp[A, B Operand](a A, b B) Expr { return Add(a, Softplus(Sub(b, a))) }

// LogGamma returns log Γ(x), for a positive x.
func LogGamma[T Operand](x T) Expr { return apply(symbolic.LogGamma, x) }

// Sin returns the sine.
func Sin[T Operand](x T) Expr { return apply(symbolic.Sin, x) }

// Cos returns the cosine.
func Cos[T Operand](x T) Expr { return Sin(Add(x, math.Pi/2)) }

// Abs returns |x|.
func Abs[T Operand](x T) Expr { return apply(symbolic.Abs, x) }

// Max returns the larger of a and b.
func Max[A, B Operand](a A, b B) Expr {
	return Add(b, Expr(symbolic.Apply(symbolic.Ramp, of(Sub(a, b)))))
}

// Min returns the smaller of a and b.
func Min[A, B Operand](a A, b B) Expr { return Neg(Max(Neg(a), Neg(b))) }
