package precondition_test

import (
	"math"
	"testing"

	"example.com/carom/blur"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/pixel/precondition"
	"example.com/carom/internal/testkit"
)

func TestTheMarginFollowsThePosterior(t *testing.T) {
	sharp, last := testkit.Must(blur.Parse("box:1")), 0
	for _, length := range []float64{1, 4, 16} {
		margin := precondition.Typical{PSF: sharp, Sigma: 2, Alpha: length / 2}.Margin()
		if most := 1 - length*math.Log(0.02); margin.X <= last || float64(margin.X) < length || float64(margin.X) > most || margin != box.Pt(margin.X, margin.X, 0) {
			t.Errorf("a correlation length of %g gets the margin %v", length, margin)
		}
		last = margin.X
	}
	if streak := (precondition.Typical{PSF: testkit.Must(blur.Parse("motion:7,0")), Sigma: 1, Alpha: 0.1}).Margin(); streak.X < 14 || streak.Y > 4 {
		t.Errorf("a streak along the rows gets the margin %v", streak)
	}
	if sparse := (precondition.Typical{PSF: sharp, Sigma: 2, Alpha: 2, Aspect: 4}).Margin(); sparse.Z < 1 || 2*sparse.Z > sparse.X {
		t.Errorf("planes four pixels apart get the margin %v", sparse)
	}
}
