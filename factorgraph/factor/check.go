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
