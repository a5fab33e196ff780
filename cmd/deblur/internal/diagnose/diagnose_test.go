package diagnose_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/cmd/deblur/internal/diagnose"
	"example.com/carom/imaging"
	"example.com/carom/internal/testkit"
)

func TestMisfitsAreNamed(t *testing.T) {
	for want, change := range map[string]func(i, j int, z float64) float64{
		"":              func(_, _ int, z float64) float64 { return z },
		"times sigma":   func(_, _ int, z float64) float64 { return 1.5 * z },
		"a pattern":     func(i, _ int, z float64) float64 { return 0.7*z + math.Sin(float64(i)/5) },
		"not fit 1 pix": func(i, j int, z float64) float64 { return z + 10*float64(max(0, 1-i-j)) },
	} {
		residuals := testkit.Noise(80, 80, 1)
		residuals.Apply(change, residuals)
		if got := diagnose.Fit(residuals, imaging.Gaussian); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestMistakesInAPSFAreNamed(t *testing.T) {
	bell := testkit.Must(blur.Gaussian(1.5))
	side, _ := bell.Dims()
	for want, weight := range map[string]func(i, j int, w float64) float64{
		"":         func(_, _ int, w float64) float64 { return w },
		"a corner": func(i, j int, _ float64) float64 { return bell.At((i+side/2)%side, (j+side/2)%side) },
		"pedestal": func(_, _ int, w float64) float64 { return w + 0.002 },
	} {
		var changed mat.Dense
		changed.Apply(weight, bell)
		got := strings.Join(diagnose.PSF(testkit.Must(blur.NewPSF(&changed))), "")
		if !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
