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
	"example.com/carom/imageio"
	"example.com/carom/imaging"
	"example.com/carom/internal/testkit"
)

func TestALocalFaultIsNotBlamedOnSigma(t *testing.T) {
	residuals := testkit.Noise(80, 80, 1)
	residuals.Set(30, 50, 2000)
	residuals.Set(30, 51, 900)
	if got := fit(residuals, imaging.Gaussian); !strings.Contains(got, "row 30, column 50: use --drop-outliers") {
		t.Errorf("got %q", got)
	}
}

func TestFewPhotonsFitAndAWrongGainDoesNot(t *testing.T) {
	for _, c := range []struct {
		light, gain float64
		want        string
	}{{0.05, 1, ""}, {3, 1, ""}, {0.005, 1, ""}, {3, 2, "too small"}, {50, 0.25, "too large"}} {
		sky, source := mat.NewDense(100, 100, slices.Repeat([]float64{c.light}, 10000)), rand.NewPCG(1, 1)
		var y mat.Dense
		y.Apply(func(_, _ int, x float64) float64 {
			return c.gain * distuv.Poisson{Lambda: x / c.gain, Src: source}.Rand()
		}, sky)
		p := imaging.Problem{Observed: &y, PSF: testkit.Must(blur.Box(1)), Noise: imaging.Poisson}
		if got := fit(diagnose.Residuals(p, sky), p.Noise); !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}

func fit(residuals *mat.Dense, noise imaging.Noise) string {
	rows, cols := residuals.Dims()
	return diagnose.Fit(residuals, diagnose.Whole(imageio.Shape{Rows: rows, Cols: cols}), noise)
}
