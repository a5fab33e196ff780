package energy_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"example.com/carom/blur"
	"example.com/carom/internal/energy"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/testkit"
	"example.com/carom/internal/vec"
)

func TestFieldAgreesWithTheFloat64Operators(outer *testing.T) {
	rapid.Check(outer, func(t *rapid.T) {
		side := func(label string, most int) int { return rapid.IntRange(1, most).Draw(t, label) }
		boundary := rapid.SampledFrom([]blur.Boundary{blur.Free, blur.Periodic}).Draw(t, "boundary")
		p := testkit.Scene(side("rows", 70), side("cols", 300),
			testkit.RoughPSF(side("height", 7), side("width", 7)), boundary, 2, 0.3)
		if rapid.Bool().Draw(t, "holes") {
			p = testkit.WithHoles(p, 5)
		}
		const unit = 3
		f := energy.NewField(testkit.Terms(p), unit, parallel.NewScheduler(2))
		x := make([]float32, f.Pixels())
		gradient := make([]float32, f.Pixels())
		wide := make([]float64, f.Pixels())
		vec.Narrow(x, testkit.Noise(1, len(x), 3).RawMatrix().Data, 0, 2)
		vec.Widen(wide, x, f.Centre, unit)
		wantEnergy, want := testkit.Energy(p, mat.NewDense(f.Rows.Pixels, f.Cols.Pixels, wide))

		if energy := testkit.Must(f.Value(outer.Context(), x)); math.Abs(energy-wantEnergy) > 1e-5*(1+wantEnergy) {
			t.Errorf("the energy is %g, want %g", energy, wantEnergy)
		}
		if err := f.Gradient(outer.Context(), vec.NewPatch(gradient, f.Cols.Pixels), x, nil); err != nil {
			t.Fatal(err)
		}
		for i, w := range want.RawMatrix().Data {
			if got := float64(gradient[i]) / unit; !(math.Abs(got-w) < 1e-4) {
				t.Fatalf("the derivative by pixel %d is %g, want %g", i, got, w)
			}
		}
	})
}
