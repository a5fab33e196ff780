// Package factor has ready factors for a factorgraph.Graph, each with an exact
// event time or a proven bound. Values leave out normalising constants.
//
// Most take one input, which may be a sum, and so one factor serves several ends:
//
//	g.Add(factor.Gaussian{SD: 10}, a)                                 // a prior
//	g.Add(factor.Gaussian{SD: 1}, a.Minus(b))                         // a pairwise term
//	g.Add(factor.Gaussian{Mean: y, SD: 2}, factorgraph.Dot(row, xs))  // a linear observation
//	g.Add(factor.Laplace{Scale: 0.1}, a.Minus(b))                     // an absolute difference
package factor

import (
	"fmt"
	"math"
)

// A parameter is a named number to check.
type parameter struct {
	name  string
	value float64
}

// checkScalar checks a factor of one input, with a finite location and positive parameters.
func checkScalar(inputs int, location parameter, positive ...parameter) error {
	if inputs != 1 {
		return fmt.Errorf("it takes one input, not %d", inputs)
	}
	if math.IsNaN(location.value - location.value) {
		return fmt.Errorf("its %s is %v, and must be finite", location.name, location.value)
	}
	return checkPositive(positive...)
}

func checkPositive(parameters ...parameter) error {
	for _, p := range parameters {
		if !(p.value > 0) || math.IsInf(p.value, 1) {
			return fmt.Errorf("its %s is %v, and must be positive and finite", p.name, p.value)
		}
	}
	return nil
}

func sign(x float64) float64 {
	if x == 0 {
		return 0
	}
	return math.Copysign(1, x)
}
