package precondition_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"example.com/carom/blur"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/pixel/precondition"
	"example.com/carom/internal/testkit"
)

// The control variates are unbiased only if Variance is exactly the diagonal of what Apply does.
func TestSurrogateVarianceIsTheFiltersDiagonal(outer *testing.T) {
	rapid.Check(outer, func(t *rapid.T) {
		side := func(label string, most int) int { return rapid.IntRange(1, most).Draw(t, label) }
		boundary := rapid.SampledFrom([]blur.Boundary{blur.Free, blur.Periodic}).Draw(t, "boundary")
		p := testkit.Stack(side("planes", 4), side("rows", 20), side("cols", 70),
			testkit.DeepPSF(side("depth", 3), side("height", 5), side("width", 5)), boundary, 1, 0.1)
		s := testkit.Terms(p)
		g := precondition.NewSurrogate(s, parallel.NewScheduler(1))
		g.UseCovariance(1)
		impulse := g.Image().Cell(s.Size().Place(side("pixel", s.Pixels()) - 1))
		*impulse = 1
		if err := g.Apply(outer.Context()); err != nil {
			t.Fatal(err)
		}
		if got := float64(*impulse); math.Abs(got/g.Variance-1) > 1e-5 {
			t.Errorf("the diagonal is %g, and Variance %g", got, g.Variance)
		}
	})
}
