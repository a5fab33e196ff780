package diagnose_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/carom/blur"
	"example.com/carom/cmd/deblur/internal/diagnose"
	"example.com/carom/imaging"
	"example.com/carom/internal/testkit"
)

func TestALocalMisfitIsNotBlamedOnSigma(t *testing.T) {
	residuals := testkit.Noise(80, 80, 1)
	residuals.Set(30, 50, 2000)
	residuals.Set(30, 51, 900)
	if got := diagnose.Fit(residuals, imaging.Gaussian); !strings.Contains(got, "row 30, column 50: use --drop-outliers") {
		t.Errorf("got %q", got)
	}
}

func TestFewPhotonsFitAndAWrongGainDoesNot(t *testing.T) {
	sky, source := mat.NewDense(100, 100, slices.Repeat([]float64{0.05}, 10000)), rand.NewPCG(1, 1)
	for gain, want := range map[float64]string{1: "", 2: "the gain"} {
		var counts mat.Dense
		counts.Apply(func(_, _ int, mean float64) float64 {
			return gain * distuv.Poisson{Lambda: mean / gain, Src: source}.Rand()
		}, sky)
		p := imaging.Problem{Observed: &counts, PSF: testkit.Must(blur.Box(1)), Noise: imaging.Poisson}
		if got := diagnose.Fit(diagnose.Residuals(p, sky), p.Noise); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("at a gain of %v: got %q", gain, got)
		}
	}
}
