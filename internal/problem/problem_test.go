package problem_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/internal/problem"
	"example.com/carom/internal/testkit"
)

func TestAScreenedProblemIsNotSearchedAgain(t *testing.T) {
	p := problem.Of(testkit.Scene(48, 48, testkit.Must(blur.Gaussian(1.5)), blur.Free, 1, 0.1))
	y := mat.DenseCopyOf(p.Observed)
	y.Set(20, 30, y.At(20, 30)+150)
	p.Observed, p.Sigma, p.Alpha = y, 0, 0
	estimate := func() problem.Fit { return testkit.Must(p.Estimate(t.Context(), problem.Effort{})) }
	want := estimate()
	if p.Screened = true; estimate() == want {
		t.Error("a hot pixel was found, though the problem had been screened")
	}
	for _, at := range testkit.Must(p.Outliers(t.Context(), problem.Effort{})) {
		y.Set(at.Y, at.X, math.NaN())
	}
	if got := estimate(); got != want {
		t.Errorf("one search gave %+v, want %+v", got, want)
	}
}
