package psf

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/internal/testkit"
)

func checkDoubt(t *testing.T, name, got, want string) {
	t.Helper()
	if !strings.Contains(got, want) || want == "" && got != "" {
		t.Errorf("%s: got %q, want %q", name, got, want)
	}
}

func doubtsOf(psf *blur.PSF) string {
	return strings.Join(mistakes(psf, psf), "") + axesDoubt(psf)
}

func TestOnlyAPSFThatShiftsThePictureIsOffCentre(t *testing.T) {
	bell := func(row, col, sd float64) func(i, j float64) float64 {
		return func(i, j float64) float64 {
			return math.Exp(-(math.Pow(i-row, 2) + math.Pow(j-col, 2)) / (2 * sd * sd))
		}
	}
	// shake is a bent path, on which the camera lingers at one end.
	shake := func(shift float64) func(i, j float64) float64 {
		return func(i, j float64) float64 {
			if j -= shift; i == -5 && math.Abs(j) <= 5 || j == 5 && math.Abs(i) <= 5 {
				return 1 + 7*bell(5, 5, 1)(i, j)
			}
			return 0
		}
	}
	for _, c := range []struct {
		name   string
		weight func(i, j float64) float64
		want   string
	}{
		{"half a pixel, as an even side gives", bell(-0.5, -0.5, 1.5), "0.5 above and 0.5 left of its centre (row 12, column 12, counting from 0), so the result is shifted half a pixel"},
		{"half a pixel on one axis", bell(0, 0.5, 0.7), "0.5 right of its centre"},
		{"leaning from a centred peak", bell(-0.42, -0.42, 1), ""},
		{"one pixel", bell(-1, 0, 3), "1.0 above its centre"},
		{"padded on two sides", bell(3, 2, 1.5), "3.0 below and 2.0 right of its centre"},
		{"a point", bell(0, -4, 0.1), "4.0 left of its centre"},
		{"a tail from the centre", func(i, j float64) float64 { return bell(0, 0, 1)(i, j) + bell(0, 5, 2)(i, j)/5 }, ""},
		{"camera shake", shake(0), ""},
		{"camera shake, badly cropped", shake(4), "right of its centre"},
	} {
		weights := mat.NewDense(25, 25, nil)
		weights.Apply(func(i, j int, _ float64) float64 { return c.weight(float64(i-12), float64(j-12)) }, weights)
		checkDoubt(t, c.name, doubtsOf(testkit.Must(blur.NewPSF(weights))), c.want)
	}
}
