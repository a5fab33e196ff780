package auto

import (
	"example.com/carom/factorgraph/expr"
	"example.com/carom/factorgraph/factor"
	"example.com/carom/internal/formula/symbolic"
)

// energyOf returns a factor as an expression, if it has one. It goes by the exact type,
// since one that embeds a ready factor may mean something else.
func energyOf(f symbolic.Factor) (energy symbolic.Expr, ok bool) {
	if f.Function == nil {
		return f.Energy, true
	}
	x := expr.Expr(f.Inputs[0])
	standard := func(centre, scale float64) expr.Expr { return expr.Div(expr.Sub(x, centre), scale) }
	var e expr.Expr
	switch ready := f.Function.(type) {
	case factor.Gaussian:
		e = expr.Mul(0.5, expr.Square(standard(ready.Mean, ready.SD)))
	case factor.Laplace:
		e = expr.Abs(standard(ready.Centre, ready.Scale))
	case factor.Huber:
		z := standard(ready.Centre, ready.Scale)
		beyond := expr.Max(expr.Sub(expr.Abs(z), ready.Threshold), 0)
		e = expr.Mul(0.5, expr.Sub(expr.Square(z), expr.Square(beyond)))
	case factor.StudentT:
		e = expr.Mul((ready.Nu+1)/2, expr.Log1p(expr.Div(expr.Square(standard(ready.Centre, ready.Scale)), ready.Nu)))
	case factor.Logistic:
		if ready.Label {
			x = expr.Neg(x)
		}
		e = expr.Softplus(x)
	case factor.Poisson:
		e = expr.Sub(expr.Exp(expr.Add(x, ready.Offset)), expr.Mul(ready.Count, x))
	case factor.GroupNorm:
		squares := make([]expr.Expr, len(f.Inputs))
		for k, input := range f.Inputs {
			squares[k] = expr.Square(expr.Expr(input))
		}
		e = expr.Mul(ready.Weight, expr.Sqrt(expr.Sum(squares...)))
	default:
		return energy, false
	}
	return symbolic.Expr(e), true
}
