package law

import (
	"cmp"
	"fmt"
	"math"

	"example.com/carom/factorgraph/expr"
)

// Count is the type of an observed whole number.
type Count interface{ int | float64 }

func logFactorial(count float64) expr.Expr { return expr.LogGamma(count + 1) }

// Poisson is an observed count. A mean of expr.Exp(x) gives a log link, at no cost in speed or precision.
func Poisson[C Count, M expr.Operand](count C, mean M) expr.Expr {
	k, m := float64(count), upTo("a Poisson law's mean", mean, math.Inf(1), count == 0)
	if err := checkCount("a Poisson law's count", k); err != nil {
		return mistake(err)
	}
	return expr.Sum(m, timesLog(number(-k), m), logFactorial(k))
}

// NegativeBinomial is an observed count whose variance is mean + mean²/shape.
func NegativeBinomial[C Count, M, S expr.Operand](count C, mean M, shape S) expr.Expr {
	k, m, s := float64(count), positive("a negative binomial law's mean", mean), positive("a negative binomial law's shape", shape)
	if err := checkCount("a negative binomial law's count", k); err != nil {
		return mistake(err)
	}
	logOdds, both := expr.Sub(expr.Log(m), expr.Log(s)), expr.Add(s, k)
	return expr.Sum(expr.Mul(both, expr.Softplus(logOdds)), expr.Mul(-k, logOdds), expr.LogGamma(s), expr.Neg(expr.LogGamma(both)), logFactorial(k))
}

// Binomial is an observed number of successes. A chance of expr.Sigmoid(x) gives a logit link, at no cost in speed or precision.
func Binomial[C, N Count, P expr.Operand](successes C, trials N, chance P) expr.Expr {
	k, n, p := float64(successes), float64(trials), upTo("the chance of a success", chance, 1, false)
	if err := cmp.Or(checkCount("a binomial law's number of trials", n), checkCount("a binomial law's number of successes", k)); err != nil {
		return mistake(err)
	}
	if k > n {
		return mistake(fmt.Errorf("a binomial law's number of successes is %v, and must be between 0 and %v", k, n))
	}
	return expr.Sum(timesLog(number(-k), p), timesLog(number(k-n), expr.Sub(1, p)), logFactorial(k), logFactorial(n-k), expr.Neg(logFactorial(n)))
}

// Bernoulli is Binomial for one trial.
func Bernoulli[P expr.Operand](success bool, chance P) expr.Expr {
	if success {
		return Binomial(1, 1, chance)
	}
	return Binomial(0, 1, chance)
}
