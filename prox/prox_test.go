package prox_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/internal/testkit"
	"example.com/carom/prox"
)

var operators = []prox.Operator{
	prox.L1{Weights: []float64{0, 1, 2, 3, 0.5, 0.1}},
	prox.Quadratic{Centre: []float64{1, 2, 3, 4, 5, 6}, Precisions: []float64{0, 1, 2, 3, 0.5, 0.1}},
	prox.Box{Low: -0.5, High: 1},
	prox.NuclearNorm{Rows: 2, Cols: 3, Weight: 2},
	prox.TV{Rows: 3, Cols: 2, Weight: 0.8, Tolerance: 1e-4},
}

func TestProxMinimisesAndTheEnvelopeHasItsGradient(t *testing.T) {
	const lambda = 0.7
	for _, g := range operators {
		x, u, grad := testkit.Noise(1, 6, 1).RawMatrix().Data, make([]float64, 6), make([]float64, 6)
		floats.Scale(2, x)
		if err := g.Prox(t.Context(), u, x, lambda); err != nil {
			t.Fatal(err)
		}
		least := testkit.Must(prox.Envelope(t.Context(), g, grad, x, lambda))
		for seed := range uint64(200) {
			direction := testkit.Noise(1, 6, seed).RawMatrix().Data
			near := floats.AddScaledTo(make([]float64, 6), u, 0.02, direction)
			if value := g.Value(near) + math.Pow(floats.Distance(near, x, 2), 2)/(2*lambda); value < least {
				t.Fatalf("%T: %v gives %v, below the envelope's %v", g, near, value, least)
			}
			along := func(step float64) float64 {
				return testkit.Must(prox.Envelope(t.Context(), g, near,
					floats.AddScaledTo(make([]float64, 6), x, step, direction), lambda))
			}
			if slope, want := floats.Dot(grad, direction), (along(0.01)-along(-0.01))/0.02; math.Abs(slope-want) > 0.02 {
				t.Fatalf("%T: the slope is %v, want %v", g, slope, want)
			}
		}
		if g.Prox(t.Context(), u, x[:5], lambda) == nil || g.Prox(t.Context(), u, x, 0) == nil {
			t.Errorf("%T took a wrong size, or a λ of zero", g)
		}
	}
}

func TestOperatorsThatAreNotConvexAreRefused(t *testing.T) {
	for _, g := range []prox.Operator{
		prox.L1{Weights: []float64{-1}},
		prox.Quadratic{Centre: []float64{0}, Precisions: []float64{math.NaN()}},
		prox.Box{Low: 1, High: 0},
		prox.NuclearNorm{Rows: 1, Cols: 1, Weight: -1},
		prox.TV{Rows: 1, Cols: 1, Weight: -1},
	} {
		if g.Prox(t.Context(), []float64{0}, []float64{1}, 1) == nil {
			t.Errorf("%+v gave no error", g)
		}
	}
}

func TestTVAgreesWithScikitImage(t *testing.T) {
	noisy, want := testkit.Denoised()
	x, cold := noisy.RawMatrix().Data, prox.TV{Rows: 72, Cols: 50, Weight: testkit.DenoisedWeight / 4}
	warm, got, reversed := cold.WarmStarted(), make([]float64, len(x)), slices.Clone(x)
	slices.Reverse(reversed)
	if err := warm.Prox(t.Context(), got, reversed, 1); err != nil {
		t.Fatal(err)
	}
	for _, g := range []prox.Operator{cold, warm} {
		err := g.Prox(t.Context(), got, x, 4)
		if d := testkit.Distance(got, want.RawMatrix().Data); err != nil || d > 0.05 {
			t.Errorf("%T is %.3f grey levels off, with error %v", g, d, err)
		}
	}
}

func TestErrorBoundHoldsForLaplace(t *testing.T) {
	const lambda = 0.2
	l1, grad := prox.L1{Weights: []float64{2}}, make([]float64, 1)
	envelope := func(x []float64) float64 { return testkit.Must(prox.Envelope(t.Context(), l1, grad, x, lambda)) }
	sd := testkit.Integrate(envelope, []float64{-12}, []float64{12}, 10000).SD[0]
	off := math.Abs(sd*sd/0.5 - 1)
	if off < 0.01 || off > prox.ErrorBound(2, lambda) || math.Abs(prox.ErrorBound(2, lambda)-1.22554) > 1e-5 {
		t.Errorf("E[x²] is off by a share of %v, and the bound is %v", off, prox.ErrorBound(2, lambda))
	}
}
