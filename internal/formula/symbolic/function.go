package symbolic

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"example.com/carom/internal/formula/interval"
)

// An Op is what a node does. Product and Hypot take two arguments, Variable none, and the rest one.
type Op uint8

// The operations.
const (
	Variable Op = iota
	Product
	Hypot
	Identity
	Square
	Power
	Exp
	Log
	Log1p
	Abs
	Ramp // max(x, 0)
	Softplus
	Sigmoid
	Sin
	LogGamma
)

// Binary reports whether the operation takes two arguments.
func (op Op) Binary() bool { return op == Product || op == Hypot }

// Of returns a binary operation's value and derivatives.
func (op Op) Of(a, b float64) (value, byA, byB float64) {
	if op == Product {
		return a * b, b, a
	}
	value = math.Sqrt(a*a + b*b)
	inverse := 1 / (value + 1e-300)
	return value, a * inverse, b * inverse
}

// A Function is an operation with its parameter. All are continuous in their domains, and NaN outside.
type Function struct {
	Op       Op
	Exponent float64 // of a Power
}

// At returns a unary function's value and derivative.
func (f Function) At(x float64) (value, slope float64) {
	switch f.Op {
	case Identity:
		return x, 1
	case Square:
		return x * x, 2 * x
	case Power:
		return math.Pow(x, f.Exponent), f.Exponent * math.Pow(x, f.Exponent-1)
	case Exp:
		value = math.Exp(x)
		return value, value
	case Log:
		return math.Log(x), 1 / x
	case Log1p:
		return math.Log1p(x), 1 / (1 + x)
	case Abs:
		return math.Abs(x), math.Copysign(1, x)
	case Ramp:
		return max(x, 0), 0.5 + math.Copysign(0.5, x)
	case Softplus:
		tail := math.Exp(-math.Abs(x))
		return max(x, 0) + math.Log1p(tail), sigmoidOf(x, tail)
	case Sigmoid:
		tail := math.Exp(-math.Abs(x))
		return sigmoidOf(x, tail), tail / ((1 + tail) * (1 + tail))
	case Sin:
		return math.Sincos(x)
	case LogGamma:
		if x > 0 {
			value, _ = math.Lgamma(x)
			return value, mathext.Digamma(x)
		}
	}
	return math.NaN(), math.NaN()
}

// sigmoidOf is given exp(−|x|).
func sigmoidOf(x, tail float64) float64 {
	if x < 0 {
		return tail / (1 + tail)
	}
	return 1 / (1 + tail)
}

// An Enclosure holds a function's values and first two derivatives over an interval. Across a kink,
// Bend is the whole line.
type Enclosure struct{ Value, Slope, Bend interval.Interval }

// Over encloses the function over an interval.
func (f Function) Over(x interval.Interval) Enclosure {
	switch f.Op {
	case Square:
		size := x.Abs()
		return Enclosure{interval.Interval{Low: size.Low * size.Low, High: size.High * size.High}, x.Scaled(2), interval.Point(2)}
	case Power:
		p := f.Exponent
		return Enclosure{powers(x, p), powers(x, p-1).Scaled(p), powers(x, p-2).Scaled(p * (p - 1))}
	case Sin:
		value := sines(x, 0)
		return Enclosure{value, sines(x, math.Pi/2), value.Scaled(-1)}
	}
	// The rest are monotone between a few known points, as are their derivatives.
	low, lowSlope := f.At(x.Low)
	high, highSlope := f.At(x.High)
	e := Enclosure{Value: interval.Hull(low, high), Slope: interval.Hull(lowSlope, highSlope)}
	switch f.Op {
	case Exp:
		e.Bend = e.Value
	case Log, Log1p:
		e.Bend = interval.Hull(-lowSlope*lowSlope, -highSlope*highSlope)
	case Abs, Ramp:
		// Rounding can put an argument that is all but at the kink on its other side.
		if near := 1e-9 * x.Size(); x.Low <= near && x.High >= -near {
			_, left := f.At(-1)
			return Enclosure{e.Value.With(0), interval.Hull(left, 1), interval.Line}
		}
	case Softplus:
		e.Bend = interval.Hull(lowSlope*(1-lowSlope), highSlope*(1-highSlope))
		if x.Holds(0) {
			e.Bend.High = 0.25
		}
	case Sigmoid:
		if x.Holds(0) {
			e.Slope.High = 0.25
		}
		e.Bend = e.Slope.Times(interval.Hull(1-2*low, 1-2*high))
	case LogGamma:
		const least, leastAt = -0.12148629053584961, 1.4616321449683623
		if x.Holds(leastAt) {
			e.Value.Low = least
		}
		e.Bend = interval.Hull(trigamma(x.Low), trigamma(x.High))
	}
	return e
}

// HypotOver encloses Hypot and its derivatives.
func HypotOver(a, b interval.Interval) (length, byA, byB interval.Interval) {
	length = interval.Interval{Low: math.Hypot(a.Abs().Low, b.Abs().Low), High: math.Hypot(a.Size(), b.Size())}
	cosine := func(x interval.Interval) interval.Interval {
		if length.Low == 0 {
			return interval.Interval{Low: -1, High: 1}
		}
		r := x.Times(interval.Interval{Low: 1 / length.High, High: 1 / length.Low})
		return interval.Interval{Low: max(-1, r.Low), High: min(1, r.High)}
	}
	return length, cosine(a), cosine(b)
}

// powers returns the range of a power, which is monotone on either side of zero.
func powers(x interval.Interval, exponent float64) interval.Interval {
	ends := interval.Hull(math.Pow(x.Low, exponent), math.Pow(x.High, exponent))
	switch {
	case !x.Holds(0) || math.IsNaN(ends.Low):
		return ends
	case exponent < 0:
		return interval.Line
	}
	return ends.With(math.Pow(0, exponent))
}

// sines returns the range of sin(x + phase).
func sines(x interval.Interval, phase float64) interval.Interval {
	low, high := x.Low+phase, x.High+phase
	r := interval.Hull(math.Sin(low), math.Sin(high))
	for _, peak := range [...]float64{-1, 1} {
		if at := peak * math.Pi / 2; math.Floor((high-at)/(2*math.Pi)) >= math.Ceil((low-at)/(2*math.Pi)) {
			r = r.With(peak)
		}
	}
	return r
}

// trigamma is the second derivative of log Γ, by its recurrence and then its asymptotic series.
func trigamma(x float64) (sum float64) {
	if !(x > 0) {
		return math.NaN()
	}
	for ; x < 10; x++ {
		sum += 1 / (x * x)
	}
	r := 1 / (x * x)
	return sum + r/2 + (1+r*(1./6-r*(1./30-r*(1./42-r*(1./30-r*5/66)))))/x
}
