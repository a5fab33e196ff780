package law

import (
	"math"

	"example.com/carom/factorgraph/expr"
)

func logFactorial[C Count](count C) expr.Expr { return expr.LogGamma(float64(count) + 1) }

// Poisson is an observed count. A mean of expr.Exp(x) gives a log link, at no cost in speed or precision.
func Poisson[C Count, M expr.Operand](count C, mean M) expr.Expr {
	return checked([]rule{whole("a Poisson law's count", count, math.Inf(1)), within("a Poisson law's mean", mean, math.Inf(1), count == 0)},
		expr.Sum(mean), timesLog(-float64(count), mean), logFactorial(count))
}

// NegativeBinomial is an observed count whose variance is mean + mean²/shape.
func NegativeBinomial[C Count, M, S expr.Operand](count C, mean M, shape S) expr.Expr {
	logOdds, both := expr.Sub(expr.Log(mean), expr.Log(shape)), expr.Add(shape, float64(count))
	rules := []rule{
		whole("a negative binomial law's count", count, math.Inf(1)),
		positive("a negative binomial law's mean", mean), positive("a negative binomial law's shape", shape),
	}
	return checked(rules, expr.Mul(both, expr.Softplus(logOdds)), expr.Mul(-float64(count), logOdds),
		expr.LogGamma(shape), expr.Neg(expr.LogGamma(both)), logFactorial(count))
}

// Binomial is an observed number of successes. A chance of expr.Sigmoid(x) gives a logit link, at no cost in speed or precision.
func Binomial[C, N Count, P expr.Operand](successes C, trials N, chance P) expr.Expr {
	k, n := float64(successes), float64(trials)
	rules := []rule{
		whole("a binomial law's number of trials", n, math.Inf(1)), whole("a binomial law's number of successes", k, n),
		within("the chance of a success", chance, 1, false),
	}
	return checked(rules, timesLog(-k, chance), timesLog(k-n, expr.Sub(1, chance)),
		logFactorial(k), logFactorial(n-k), expr.Neg(logFactorial(n)))
}

// Bernoulli is Binomial for one trial.
func Bernoulli[P expr.Operand](success bool, chance P) expr.Expr {
	if success {
		return Binomial(1, 1, chance)
	}
	return Binomial(0, 1, chance)
}
