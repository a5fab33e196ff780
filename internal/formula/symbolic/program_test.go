package symbolic

import (
	"math"
	"math/rand/v2"
	"testing"
)

func (p *Program) value(x []float64) float64 { return (&Single{Program: *p}).Value(x) }

func TestARegressionShrinksToItsSufficientStatistics(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var energies []Expr
	for i := range 300 {
		residual := Sum(Constant(1e4+rng.NormFloat64()), Of(0), Scale(2000+rng.NormFloat64(), Of(1)))
		square := Scale(rng.Float64(), Raise(residual, 2))
		if i%2 == 0 {
			square = Times(Apply(Exp, Of(2)), square)
		}
		energies = append(energies, square)
	}
	p, x := Compile(3, energies), []float64{-8000, -1, 0.3}
	if got, want := p.value(x), Value(Sum(energies...), x); len(p.Nodes) > 10 || math.Abs(got/want-1) > 1e-10 {
		t.Errorf("%d nodes give %v, where the expressions give %v", len(p.Nodes), got, want)
	}
}

func TestRewritingKeepsTheValue(t *testing.T) {
	positive, chance := Scale(3, Apply(Exp, Of(0))), Apply(Sigmoid, Of(1))
	a, b := Of(0), Of(1)
	substitution := Substitution{For: map[int32]Expr{0: positive, 1: chance}}
	x := []float64{0.4, -1.3}
	inner := []float64{Value(positive, x), Value(chance, x)}
	for i, e := range []Expr{
		Apply(Log, Times(a, b)), Apply(Log, Sum(Constant(2), Scale(-2, b))), Apply(Log1p, a), Apply(Log1p, Scale(-1, b)),
		Raise(Times(a, Scale(2, b)), -1.5), Times(a, a), Raise(Raise(Sum(b, Scale(-1, a)), 2), 0.75), Raise(Apply(Abs, Scale(-1, a)), 2),
		Raise(Sum(Scale(2, Raise(Sum(a, b), 2)), Raise(Sum(a, Constant(1)), 2)), 0.5),
	} {
		rewritten := substitution.In(e)
		if got, want := Compile(2, []Expr{rewritten}).value(x), Value(e, inner); !(math.Abs(got-want) < 1e-12) {
			t.Errorf("expression %d became %v, from %v", i, got, want)
		}
	}
	if far := Value(substitution.In(Apply(Log1p, Scale(-1, b))), []float64{0, 900}); far != -900 {
		t.Errorf("log(1 − sigmoid(900)) is %v", far)
	}
}

func TestASharedRecursionStaysSmall(t *testing.T) {
	level := Of(0)
	for range 500 {
		level = Sum(Scale(0.5, level), Scale(0.5, level), Apply(Sin, level), Scale(-1, Apply(Sin, level)))
	}
	if p := Compile(1, []Expr{level}); len(p.Nodes) != 1 || math.Abs(Value(level, []float64{2})-2) > 1e-9 {
		t.Errorf("it has %d nodes", len(p.Nodes))
	}
}

func TestCompressedSquaresKeepAMultiplierWhoseTermsCancel(t *testing.T) {
	three := Sum(Constant(3), Apply(Exp, Of(1)), Scale(-1, Apply(Exp, Of(1))))
	var energies []Expr
	for _, y := range []float64{1, 2, 4} {
		energies = append(energies, Times(three, Raise(Sum(Of(0), Constant(-y)), 2)))
	}
	if got := Compile(2, energies).value([]float64{0, 0}); math.Abs(got-3*21) > 1e-12 {
		t.Errorf("got %v", got)
	}
}
