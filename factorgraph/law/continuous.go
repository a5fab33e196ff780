package law

import (
	"math"

	"example.com/carom/factorgraph/expr"
)

// Normal is the normal law, given its standard deviation.
func Normal[X, M, S expr.Operand](x X, mean M, sd S) expr.Expr {
	return checked([]rule{positive("a normal law's sd", sd)},
		expr.Mul(0.5, standardSquare(x, mean, sd)), expr.Log(sd), number(math.Log(2*math.Pi)/2))
}

// Laplace has the density exp(−|x − centre|/scale)/(2·scale).
func Laplace[X, C, S expr.Operand](x X, centre C, scale S) expr.Expr {
	return checked([]rule{positive("a Laplace law's scale", scale)},
		expr.Div(expr.Abs(expr.Sub(x, centre)), scale), expr.Log(scale), number(math.Ln2))
}

// StudentT is Student's law with nu degrees of freedom, shifted and scaled.
func StudentT[X, N, C, S expr.Operand](x X, nu N, centre C, scale S) expr.Expr {
	half := expr.Mul(0.5, expr.Add(nu, 1))
	width := expr.Mul(scale, expr.Sqrt(nu))
	return checked([]rule{positive("a Student law's nu", nu), positive("a Student law's scale", scale)},
		expr.Mul(half, expr.Log1p(standardSquare(x, centre, width))), expr.Log(width),
		expr.LogGamma(expr.Mul(0.5, nu)), expr.Neg(expr.LogGamma(half)), number(math.Log(math.Pi)/2))
}

// Cauchy is Student's law with one degree of freedom.
func Cauchy[X, C, S expr.Operand](x X, centre C, scale S) expr.Expr {
	return checked([]rule{positive("a Cauchy law's scale", scale)},
		expr.Log1p(standardSquare(x, centre, scale)), expr.Log(scale), number(math.Log(math.Pi)))
}

// Exponential has the mean 1/rate.
func Exponential[X, R expr.Operand](x X, rate R) expr.Expr {
	return checked([]rule{within("an exponential law's value", x, math.Inf(1), true), positive("an exponential law's rate", rate)},
		expr.Mul(rate, x), expr.Neg(expr.Log(rate)))
}

// Gamma has the mean shape/rate.
func Gamma[X, S, R expr.Operand](x X, shape S, rate R) expr.Expr {
	return checked([]rule{positive("a gamma law's value", x), positive("a gamma law's shape", shape), positive("a gamma law's rate", rate)},
		expr.Mul(rate, x), timesLog(expr.Sub(1, shape), x), expr.Neg(timesLog(shape, rate)), expr.LogGamma(shape))
}

// Beta has the mean a/(a + b).
func Beta[X, A, B expr.Operand](x X, a A, b B) expr.Expr {
	return checked([]rule{within("a beta law's value", x, 1, false), positive("a beta law's a", a), positive("a beta law's b", b)},
		timesLog(expr.Sub(1, a), x), timesLog(expr.Sub(1, b), expr.Sub(1, x)),
		expr.LogGamma(a), expr.LogGamma(b), expr.Neg(expr.LogGamma(expr.Add(a, b))))
}

// LogNormal is the law of x if log x is normal with the given mean and standard deviation.
func LogNormal[X, M, S expr.Operand](x X, mean M, sd S) expr.Expr {
	log := expr.Log(x)
	return checked([]rule{positive("a log-normal law's value", x), positive("a log-normal law's sd", sd)}, Normal(log, mean, sd), log)
}
