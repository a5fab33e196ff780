package testkit_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"example.com/carom/internal/testkit"
	"example.com/carom/tv"
)

func TestSecondDifferencesOfAQuadratic(t *testing.T) {
	x := mat.NewDense(3, 3, nil)
	x.Apply(func(i, j int, _ float64) float64 { return float64(i*i + 3*i*j + 2*j*j + 5*i - j) }, x)
	// The middle has all three parts. The middles of the sides and the top left corner have one or two.
	mixed := 3 * math.Sqrt2
	want := math.Sqrt(4+16+18) + math.Hypot(4, mixed) + math.Hypot(2, mixed) + mixed + 2 + 4
	if got := (testkit.Regulariser{Order: testkit.Second}).Value(x); math.Abs(got-want) > 1e-12 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestEveryOrdersGradientIsItsSlope(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		order := rapid.SampledFrom([]testkit.Order{testkit.Zeroth, testkit.First, testkit.Second}).Draw(t, "order")
		rows, cols := rapid.IntRange(1, 9).Draw(t, "rows"), rapid.IntRange(1, 9).Draw(t, "cols")
		x, p := testkit.Noise(rows, cols, 1), testkit.Noise(rows, cols, 2)
		r := testkit.Regulariser{Order: order, Weights: testkit.Uneven(rows, cols, 1, 1)}
		if rapid.Bool().Draw(t, "oriented") {
			r.EdgeDown, r.EdgeAcross = testkit.Uneven(rows, cols, 0.4, 0.1), testkit.Uneven(rows, cols, -0.3, -0.2)
		}
		along := func(step float64) float64 {
			var moved mat.Dense
			moved.Apply(func(i, j int, x float64) float64 { return x + step*p.At(i, j) }, x)
			return r.Value(&moved)
		}
		if slope, want := floats.Dot(r.Gradient(x).RawMatrix().Data, p.RawMatrix().Data), (along(1e-6)-along(-1e-6))/2e-6; math.Abs(slope-want) > 1e-5 {
			t.Errorf("the slope is %g, want %g", slope, want)
		}
	})
}

func TestTheFirstOrderIsTotalVariation(t *testing.T) {
	x, r := testkit.Noise(5, 7, 1), testkit.Regulariser{Order: testkit.First}
	if got, want := r.Value(x), tv.Value(x); math.Abs(got-want) > 1e-12 || !mat.EqualApprox(r.Gradient(x), tv.Gradient(x), 1e-12) {
		t.Errorf("the value is %v and not %v, or else the gradients differ", got, want)
	}
}
