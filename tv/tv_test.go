package tv_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"example.com/carom/internal/testkit"
	"example.com/carom/tv"
)

func dot(a, b *mat.Dense) float64 { return floats.Dot(a.RawMatrix().Data, b.RawMatrix().Data) }

func TestValueHasNoDifferenceAcrossTheEdges(t *testing.T) {
	if got := tv.Value(mat.NewDense(2, 2, []float64{0, 3, 4, 10})); got != 5+7+6 {
		t.Errorf("got %v", got)
	}
}

func TestAdjointAndGradient(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rows, cols := rapid.IntRange(1, 9).Draw(t, "rows"), rapid.IntRange(1, 9).Draw(t, "cols")
		x, p, q := testkit.Noise(rows, cols, 1), testkit.Noise(rows, cols, 2), testkit.Noise(rows, cols, 3)
		down, across := tv.Differences(x)
		if a, b := dot(down, p)+dot(across, q), dot(x, tv.Adjoint(p, q)); math.Abs(a-b) > 1e-10 {
			t.Errorf("⟨Dx, p⟩ = %g, but ⟨x, Dᵀp⟩ = %g", a, b)
		}
		along := func(step float64) float64 {
			var moved mat.Dense
			moved.Apply(func(i, j int, x float64) float64 { return x + step*p.At(i, j) }, x)
			return tv.Value(&moved)
		}
		if slope, want := dot(tv.Gradient(x), p), (along(1e-6)-along(-1e-6))/2e-6; math.Abs(slope-want) > 1e-6 {
			t.Errorf("the slope is %g, want %g", slope, want)
		}
	})
}
