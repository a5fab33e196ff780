package law_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/expr"
	"example.com/carom/factorgraph/law"
)

func TestDensitiesAreTheTextbooks(t *testing.T) {
	const p, q, r, s = 0.3, 1.7, 2.6, 0.8
	g := new(factorgraph.Graph)
	x, a, b, c := g.Between("x", 0, 1), g.Positive("a"), g.Positive("b"), g.Positive("c")
	// Five failures before the third success, each of which has the chance 3/(3 + q).
	negativeBinomial := math.Log(21 * math.Pow(3/(3+q), 3) * math.Pow(q/(3+q), 5))
	for name, test := range map[string]struct {
		ofVariables, ofNumbers expr.Expr
		logDensity             float64
	}{
		"normal":            {law.Normal(x, a, b), law.Normal(p, q, r), distuv.Normal{Mu: q, Sigma: r}.LogProb(p)},
		"Laplace":           {law.Laplace(x, a, b), law.Laplace(p, q, r), distuv.Laplace{Mu: q, Scale: r}.LogProb(p)},
		"Student":           {law.StudentT(x, a, b, c), law.StudentT(p, q, r, s), distuv.StudentsT{Nu: q, Mu: r, Sigma: s}.LogProb(p)},
		"Cauchy":            {law.Cauchy(x, a, b), law.Cauchy(p, q, r), distuv.StudentsT{Nu: 1, Mu: q, Sigma: r}.LogProb(p)},
		"exponential":       {law.Exponential(x, a), law.Exponential(p, q), distuv.Exponential{Rate: q}.LogProb(p)},
		"gamma":             {law.Gamma(x, a, b), law.Gamma(p, q, r), distuv.Gamma{Alpha: q, Beta: r}.LogProb(p)},
		"beta":              {law.Beta(x, a, b), law.Beta(p, q, r), distuv.Beta{Alpha: q, Beta: r}.LogProb(p)},
		"log-normal":        {law.LogNormal(x, a, b), law.LogNormal(p, q, r), distuv.LogNormal{Mu: q, Sigma: r}.LogProb(p)},
		"Poisson":           {law.Poisson(4, expr.Exp(expr.Log(a))), law.Poisson(4.0, q), distuv.Poisson{Lambda: q}.LogProb(4)},
		"no count":          {law.Poisson(0, a), law.Poisson(0, q), -q},
		"negative binomial": {law.NegativeBinomial(5, a, expr.Mul(x, 10)), law.NegativeBinomial(5, q, 3), negativeBinomial},
		"binomial":          {law.Binomial(2, 7, x), law.Binomial(2, 7, p), distuv.Binomial{N: 7, P: p}.LogProb(2)},
		"success":           {law.Bernoulli(true, x), law.Bernoulli(true, p), math.Log(p)},
		"failure":           {law.Bernoulli(false, expr.Sigmoid(a)), law.Bernoulli(false, expr.Sigmoid(q)), -math.Log1p(math.Exp(q))},
	} {
		for _, energy := range []expr.Expr{test.ofVariables, test.ofNumbers} {
			if got := -energy.At([]float64{p, q, r, s}); !(math.Abs(got-test.logDensity) < 1e-12) {
				t.Errorf("%s: the log density is %v, not %v", name, got, test.logDensity)
			}
			g.Factor(energy)
		}
	}
	if err := g.Err(); err != nil {
		t.Error(err)
	}
}

func TestMistakesAreNamed(t *testing.T) {
	const x, sd factorgraph.Variable = 0, 1
	for want, energy := range map[string]expr.Expr{
		"a normal law's sd is -1, and must be above 0":             law.Normal(x, 0, -1),
		"a normal law's sd must be above 0, but can be anywhere":   law.Normal(1, sd, x),
		"an exponential law's value must be above 0":               expr.Add(1, law.Exponential(x, 1)),
		"the chance of a success must be between 0 and 1":          law.Bernoulli(true, sd),
		"a Poisson law's count is 1.5, and must be a whole number": law.Poisson(1.5, sd),
		"a Poisson law's count is -1, and must be at least 0":      law.Poisson(-1, sd),
		"number of successes is 4, and must be between 0 and 3":    law.Binomial(4, 3, expr.Sigmoid(x)),
		"a gamma law's value is 0, and must be above 0":            law.Gamma(0, 2, sd),
		"a normal law's value is NaN, and must be a finite number": law.Normal(math.NaN(), x, sd),
		"a Student law's nu is +Inf":                               law.StudentT(1, math.Inf(1), x, sd),
		"a Laplace law's scale is NaN":                             law.Laplace(1, x, math.NaN()),
		"a Poisson law's mean: a number in it is NaN":              law.Poisson(1, expr.Exp(expr.Mul(x, math.NaN()))),
		"a Poisson law's count is NaN":                             law.Poisson(math.NaN(), sd),
		"a function in it is +Inf at the constant 0":               law.Normal(expr.Div(x, 0), 0, 1),
		"variable 2 is not in this graph":                          law.Cauchy(sd+1, 0, 1),
		"a sum has 1 weights for 0 variables":                      expr.Abs(factorgraph.Dot([]float64{1}, nil)),
	} {
		g := new(factorgraph.Graph)
		g.Real("x")
		g.Positive("sd")
		if g.Factor(energy); g.Err() == nil || !strings.Contains(g.Err().Error(), want) {
			t.Errorf("got %v, want %q", g.Err(), want)
		}
	}
}

// The forward algorithm of a hidden Markov model uses each step's result several times in the next.
func TestAMistakeIsFoundAtTheStartOfALongRecursion(t *testing.T) {
	g := new(factorgraph.Graph)
	mean, sd := g.Real("mean"), g.Positive("sd")
	low, high := law.Normal(0, sd, mean), law.Normal(0, mean, sd)
	for y := range 100 {
		low, high = expr.Sub(expr.LogAddExp(low, expr.Sub(high, 2)), law.Normal(y, 0, sd)), expr.Sub(expr.LogAddExp(high, expr.Sub(low, 2)), law.Normal(y, mean, sd))
	}
	if g.Factor(high); g.Err() == nil || !strings.Contains(g.Err().Error(), "a normal law's sd must be above 0") {
		t.Errorf("got %v", g.Err())
	}
}
