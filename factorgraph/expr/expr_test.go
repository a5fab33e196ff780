package expr_test

import (
	"fmt"
	"math"
	"testing"

	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/expr"
)

func Example() {
	g := new(factorgraph.Graph)
	a, b := g.Real("a"), g.Positive("b")
	hinge := expr.Max(0, expr.Sub(1, expr.Mul(a, b)))
	g.Factor(hinge)
	fmt.Println(hinge.At([]float64{-2, 3}))
	// Output: 7
}

func TestFunctionsAreWhatTheyAreCalled(t *testing.T) {
	const x, y factorgraph.Variable = 0, 1
	const a, b = 1.7, -0.4
	logGamma, _ := math.Lgamma(a)
	for want, e := range map[float64]expr.Expr{
		2*a - b: expr.Sum(expr.Sum(x, x), expr.Neg(y)), (a - b) / b: expr.Div(x.Minus(y), y), math.Pow(a, b): expr.Pow(x, y),
		b * b * b: expr.Pow(y, 3), math.Sqrt(a): expr.Sqrt(x), math.Hypot(a, b): expr.Sqrt(expr.Add(expr.Square(x), expr.Square(y))),
		math.Log1p(b): expr.Log1p(y), math.Log1p(math.Exp(b)): expr.Softplus(y), 1 / (1 + math.Exp(-b)): expr.Sigmoid(y),
		math.Log(math.Exp(a) + math.Exp(b)): expr.LogAddExp(x, y), logGamma: expr.LogGamma(x),
		math.Sin(a): expr.Sin(x), math.Cos(a): expr.Cos(x), -b: expr.Abs(y), a: expr.Max(y, x), b: expr.Min(y, x),
	} {
		if got := e.At([]float64{a, b}); !(math.Abs(got-want) < 1e-14) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}
