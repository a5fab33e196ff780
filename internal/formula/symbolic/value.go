package symbolic

import "math"

// Value evaluates an expression, given all the variables. It is NaN for one with a mistake.
func Value(e Expr, x []float64) float64 {
	if e.err != nil || e.variables > len(x) {
		return math.NaN()
	}
	return (&evaluation{x: x}).of(e)
}

type evaluation struct {
	x     []float64
	atoms int
	known map[*atom]float64 // once there have been so many that repeats could be costly
}

func (v *evaluation) of(e Expr) float64 {
	sum := e.constant
	for _, t := range e.terms {
		if t.atom == nil {
			sum += t.weight * v.x[t.variable]
		} else {
			sum += t.weight * v.atom(t.atom)
		}
	}
	return sum
}

func (v *evaluation) atom(a *atom) float64 {
	value, ok := v.known[a]
	if ok {
		return value
	}
	if a.Op.Binary() {
		value, _, _ = a.Op.Of(v.of(a.a), v.of(a.b))
	} else {
		value, _ = a.At(v.of(a.a))
	}
	if v.atoms++; v.atoms == 256 {
		v.known = map[*atom]float64{}
	}
	if v.known != nil {
		v.known[a] = value
	}
	return value
}
