package testkit

import (
	"math"
	"testing"
)

func TestNoStatisticHidesAnother(t *testing.T) {
	for _, c := range []struct {
		Estimates
		agrees bool
	}{
		{Estimates{[]float64{1, 0, 0.1}, []float64{1, 0, 1}}, true},
		{Estimates{[]float64{100, 0, 0.1}, []float64{1, 0, 1}}, false},
		{Estimates{[]float64{0.1, 0, 100}, []float64{1, 0, 1}}, false},
		{Estimates{[]float64{1e-3, 0, 0.1}, []float64{0, 0, 1}}, false},
		{Estimates{[]float64{math.NaN(), 0.1}, []float64{1, 1}}, false},
		{Estimates{[]float64{0, 0.1}, []float64{math.NaN(), 1}}, false},
		{Estimates{[]float64{100, 0.1}, []float64{math.Inf(1), 1}}, false},
		{Estimates{}, false},
	} {
		if err := c.AgainstZero(); (err == nil) != c.agrees {
			t.Errorf("%v: got %v", c.Estimates, err)
		}
	}
}
