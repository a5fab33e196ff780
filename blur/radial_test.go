package blur_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/internal/testkit"
)

// Each case has the light in the rectangle from the origin to (x, y), in units of the FWHM.
func TestMoffatMatchesClosedForms(t *testing.T) {
	for beta, corner := range map[float64]func(x, y float64) float64{
		1.5: func(x, y float64) float64 {
			a := 0.5 / math.Sqrt(math.Cbrt(4)-1)
			return math.Atan(x * y / (a * math.Sqrt(a*a+x*x+y*y)))
		},
		2: func(x, y float64) float64 {
			a := 0.5 / math.Sqrt(math.Sqrt2-1)
			p, q := math.Hypot(a, x), math.Hypot(a, y)
			return x/p*math.Atan(y/p) + y/q*math.Atan(x/q)
		},
		1e12: func(x, y float64) float64 { // a Gaussian
			return math.Erf(2*math.Sqrt(math.Ln2)*x) * math.Erf(2*math.Sqrt(math.Ln2)*y)
		},
	} {
		for _, fwhm := range []float64{0.01, 0.7, 3, 40} {
			const side = 15
			at := func(i, j int) float64 { return corner((float64(i)-side/2.0)/fwhm, (float64(j)-side/2.0)/fwhm) }
			want := mat.NewDense(side, side, nil)
			want.Apply(func(i, j int, _ float64) float64 {
				return (at(i+1, j+1) - at(i, j+1) - at(i+1, j) + at(i, j)) / (4 * at(side, side))
			}, want)
			if got := testkit.Must(blur.Moffat(fwhm, beta, side)); !mat.EqualApprox(got, want, 1e-10) {
				t.Errorf("FWHM %g, beta %g: the peak is %g, want %g", fwhm, beta, mat.Max(got), mat.Max(want))
			}
		}
	}
}

// The transform is the aperture's autocorrelation times the pixel's sinc.
func TestAiryHasTheTransferFunctionOfACircularAperture(t *testing.T) {
	const radius, side = 2.5, 401
	psf, cutoff := testkit.Must(blur.Airy(radius, side)), 1.2196699/radius
	for _, f := range []float64{0.05, 0.2, 0.35, 0.45, 0.5} {
		var got float64
		for at := range side * side {
			got += psf.At(at/side, at%side) * math.Cos(2*math.Pi*f*float64(at%side-side/2))
		}
		u := min(1, f/cutoff)
		want := 2 / math.Pi * (math.Acos(u) - u*math.Sqrt(1-u*u)) * math.Sin(math.Pi*f) / (math.Pi * f)
		// The light beyond the square, 4√2/(π²v) at a half side of v, is spread over the rest.
		want /= 1 - 4*math.Sqrt2/(math.Pi*math.Pi*math.Pi*cutoff*side/2)
		if math.Abs(got-want) > 3e-5 {
			t.Errorf("at %g cycles a pixel it passes %g, want %g", f, got, want)
		}
	}
}

func TestTheDefaultSideLosesWhatIsDocumented(t *testing.T) {
	for _, c := range []struct {
		name string
		side int
		lost float64
	}{{"moffat:3,4.765", 19, 0.0005}, {"moffat:3,2.5", 35, 0.003}, {"moffat:3,2", 47, 0.008}, {"moffat:3,1.5", 85, 0.04}, {"airy:2", 31, 0.02}} {
		psf, wide := testkit.Must(blur.Parse(c.name)), testkit.Must(blur.Parse(fmt.Sprint(c.name, ",801")))
		side, _ := psf.Dims()
		if lost := 1 - mat.Max(wide)/mat.Max(psf); side != c.side || lost > 1.05*c.lost || lost < 0.6*c.lost {
			t.Errorf("%s has side %d, and loses %.3g of the light", c.name, side, lost)
		}
	}
}
