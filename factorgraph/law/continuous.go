package law

import (
	"math"

	"example.com/carom/factorgraph/expr"
)

// Normal is the normal law, given its standard deviation.
func Normal[X, M, S expr.Operand](x X, mean M, sd S) expr.Expr {
	return normal(finite("a normal law's value", x), finite("a normal law's mean", mean), positive("a normal law's sd", sd))
}

func normal(x, mean, sd expr.Expr) expr.Expr {
	return expr.Sum(expr.Mul(0.5, standardSquare(x, mean, sd)), expr.Log(sd), number(math.Log(2*math.Pi)/2))
}

// LogNormal is the law of x if log x is normal with the given mean and standard deviation.
func LogNormal[X, M, S expr.Operand](x X, mean M, sd S) expr.Expr {
	log := expr.Log(positive("a log-normal law's value", x))
	return expr.Add(normal(log, finite("a log-normal law's mean", mean), positive("a log-normal law's sd", sd)), log)
}

// Laplace has the density exp(−|x − centre|/scale)/(2·scale).
func Laplace[X, C, S expr.Operand](x X, centre C, scale S) expr.Expr {
	y, c, s := finite("a Laplace law's value", x), finite("a Laplace law's centre", centre), positive("a Laplace law's scale", scale)
	return expr.Sum(expr.Div(expr.Abs(expr.Sub(y, c)), s), expr.Log(s), number(math.Ln2))
}

// StudentT is Student's law with nu degrees of freedom, shifted and scaled.
func StudentT[X, N, C, S expr.Operand](x X, nu N, centre C, scale S) expr.Expr {
	y, c, s := finite("a Student law's value", x), finite("a Student law's centre", centre), positive("a Student law's scale", scale)
	n := positive("a Student law's nu", nu)
	half, width := expr.Mul(0.5, expr.Add(n, 1)), expr.Mul(s, expr.Sqrt(n))
	return expr.Sum(expr.Mul(half, expr.Log1p(standardSquare(y, c, width))), expr.Log(width),
		expr.LogGamma(expr.Mul(0.5, n)), expr.Neg(expr.LogGamma(half)), number(math.Log(math.Pi)/2))
}

// Cauchy is Student's law with one degree of freedom.
func Cauchy[X, C, S expr.Operand](x X, centre C, scale S) expr.Expr {
	y, c, s := finite("a Cauchy law's value", x), finite("a Cauchy law's centre", centre), positive("a Cauchy law's scale", scale)
	return expr.Sum(expr.Log1p(standardSquare(y, c, s)), expr.Log(s), number(math.Log(math.Pi)))
}

// Exponential has the mean 1/rate.
func Exponential[X, R expr.Operand](x X, rate R) expr.Expr {
	y, r := upTo("an exponential law's value", x, math.Inf(1), true), positive("an exponential law's rate", rate)
	return expr.Sub(expr.Mul(r, y), expr.Log(r))
}

// Gamma has the mean shape/rate.
func Gamma[X, S, R expr.Operand](x X, shape S, rate R) expr.Expr {
	y, s, r := positive("a gamma law's value", x), positive("a gamma law's shape", shape), positive("a gamma law's rate", rate)
	return expr.Sum(expr.Mul(r, y), timesLog(expr.Sub(1, s), y), expr.Neg(timesLog(s, r)), expr.LogGamma(s))
}

// Beta has the mean a/(a + b).
func Beta[X, A, B expr.Operand](x X, a A, b B) expr.Expr {
	y, p, q := upTo("a beta law's value", x, 1, false), positive("a beta law's a", a), positive("a beta law's b", b)
	return expr.Sum(timesLog(expr.Sub(1, p), y), timesLog(expr.Sub(1, q), expr.Sub(1, y)),
		expr.LogGamma(p), expr.LogGamma(q), expr.Neg(expr.LogGamma(expr.Add(p, q))))
}
