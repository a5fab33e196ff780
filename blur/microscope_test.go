package blur_test

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/internal/testkit"
)

var (
	oil = blur.Microscope{Aperture: 1.4, Index: 1.515, Emission: 0.52}
	air = blur.Microscope{Aperture: 0.1, Index: 1, Emission: 0.6}
)

func confocal(m blur.Microscope, pinhole float64) blur.Microscope {
	m.Confocal, m.Excitation, m.Pinhole = true, 0.488, pinhole
	return m
}

// mismatch returns the largest difference, as a share of the second's peak.
func mismatch(got, want mat.Matrix) float64 {
	var d mat.Dense
	d.Sub(got, want)
	return max(mat.Max(&d), -mat.Min(&d)) / mat.Max(want)
}

// airy is the closed form in focus.
func airy(m blur.Microscope, wavelength, r float64) float64 {
	v := 2*math.Pi*m.Aperture*r/wavelength + 1e-9
	return math.Pow(2*math.J1(v)/v, 2)
}

// onAxis is the closed form |∫ u·exp(iκu) du|², from the cosine of the widest ray to 1.
func onAxis(m blur.Microscope, wavelength, z float64) float64 {
	iκ := complex(0, 2*math.Pi*m.Index*z/wavelength)
	c := math.Sqrt(1 - math.Pow(m.Aperture/m.Index, 2))
	primitive := func(u complex128) complex128 { return cmplx.Exp(iκ*u) * (u - 1/iκ) / iκ }
	return math.Pow(cmplx.Abs(primitive(1)-primitive(complex(c, 0))), 2)
}

func TestWidefieldInFocusIsAirysPattern(t *testing.T) {
	for _, m := range []blur.Microscope{oil, air} {
		for _, radius := range []float64{0.3, 1.5, 5} { // in pixels
			pixel := 0.6098349 * m.Emission / m.Aperture / radius
			got := testkit.Must(m.PSF(blur.Voxel{Height: pixel, Width: pixel}, 1, 31))
			if miss := mismatch(got, testkit.Must(blur.Airy(radius, 31))); miss > 1e-4 {
				t.Errorf("NA %g with a radius of %g is off by %.2g", m.Aperture, radius, miss)
			}
		}
	}
}

func TestTheAxisHasItsClosedForm(t *testing.T) {
	const planes = 41
	steep := blur.Microscope{Aperture: 1.329, Index: 1.33, Emission: 0.5}
	for _, m := range []blur.Microscope{oil, air, steep, confocal(oil, 0)} {
		depth := 0.6 * m.Emission * m.Index / (m.Aperture * m.Aperture)
		want := mat.NewDense(planes, 1, nil)
		want.Apply(func(k, _ int, _ float64) float64 {
			return quad.Fixed(func(z float64) float64 {
				if m.Confocal {
					return onAxis(m, m.Emission, z) * onAxis(m, m.Excitation, z)
				}
				return onAxis(m, m.Emission, z)
			}, depth*(float64(k-planes/2)-0.5), depth*(float64(k-planes/2)+0.5), 20, nil, 0)
		}, want)
		got := testkit.Must(m.PSF(blur.Voxel{Depth: depth, Height: 1e-5, Width: 1e-5}, planes, 1))
		for k := range planes {
			if ratio := got.At(k, 0) * mat.Sum(want) / want.At(k, 0); math.Abs(ratio-1) > 1e-3 {
				t.Errorf("%+v: plane %d is %g times the closed form", m, k, ratio)
			}
		}
	}
}

func TestEveryWidefieldPlaneHoldsTheSameLight(t *testing.T) {
	const planes, side = 9, 121
	psf := mat.DenseCopyOf(testkit.Must(oil.PSF(blur.Voxel{Depth: 0.3, Height: 0.15, Width: 0.2}, planes, side)))
	for k := range planes {
		if light := planes * mat.Sum(psf.Slice(k*side, (k+1)*side, 0, side)); math.Abs(light-1) > 1e-3 {
			t.Errorf("plane %d holds %g of its share", k, light)
		}
	}
}

func TestConfocalInFocusIsAiryTimesWhatThePinholePasses(t *testing.T) {
	const side, height, width = 9, 0.05, 0.08
	mean := func(f func(float64) float64, middle, length float64, n int) float64 {
		return quad.Fixed(f, middle-length/2, middle+length/2, n, nil, 0) / length
	}
	for _, pinhole := range []float64{0, 1, 2.5} {
		m := confocal(oil, pinhole)
		radius := 1e-9 + pinhole*0.6098349*m.Emission/m.Aperture
		passed := func(r float64) float64 { // by chords of the pinhole
			return mean(func(angle float64) float64 {
				chord := 2 * radius * math.Cos(angle)
				return chord * chord * mean(func(x float64) float64 {
					return airy(m, m.Emission, math.Hypot(x, radius*math.Sin(angle)))
				}, r, chord, 20)
			}, 0, math.Pi, 24)
		}
		want := mat.NewDense(side, side, nil)
		want.Apply(func(i, j int, _ float64) float64 {
			return mean(func(y float64) float64 {
				return mean(func(x float64) float64 {
					return airy(m, m.Excitation, math.Hypot(x, y)) * passed(math.Hypot(x, y))
				}, width*float64(j-side/2), width, 4)
			}, height*float64(i-side/2), height, 4)
		}, want)
		got := testkit.Must(m.PSF(blur.Voxel{Height: height, Width: width}, 1, side))
		if miss := mismatch(got, testkit.Must(blur.NewPSF(want))); miss > 1e-4 {
			t.Errorf("a pinhole of %g is off by %.2g", pinhole, miss)
		}
	}
}

func TestTheUsualSizeHoldsMostOfTheLight(t *testing.T) {
	v := blur.Voxel{Depth: 0.25, Height: 0.1, Width: 0.1}
	for _, m := range []blur.Microscope{oil, confocal(oil, 1)} {
		planes, side, err := m.Size(v)
		if err != nil {
			t.Fatal(err)
		}
		usual, wide := testkit.Must(m.PSF(v, planes, side)), testkit.Must(m.PSF(v, planes, 2*side+1))
		if held := mat.Max(wide) / mat.Max(usual); held < 0.85 || held > 1 {
			t.Errorf("%d×%d×%[2]d holds %g of its planes' light", planes, side, held)
		}
	}
}

func TestImpossibleOpticsAreErrors(t *testing.T) {
	usual := blur.Voxel{Depth: 0.2, Height: 0.1, Width: 0.1}
	for name, c := range map[string]struct {
		m            blur.Microscope
		v            blur.Voxel
		planes, side int
	}{
		"no microscope":        {blur.Microscope{}, usual, 3, 3},
		"oil's NA in air":      {blur.Microscope{Aperture: 1.4, Index: 1, Emission: 0.5}, usual, 3, 3},
		"a vast pinhole":       {confocal(oil, 50), usual, 3, 3},
		"a pinhole of NaN":     {confocal(oil, math.NaN()), usual, 3, 3},
		"no voxel":             {oil, blur.Voxel{}, 1, 3},
		"planes of no depth":   {oil, blur.Voxel{Height: 0.1, Width: 0.1}, 3, 3},
		"voxels in nanometres": {oil, blur.Voxel{Depth: 200, Height: 100, Width: 100}, 3, 3},
		"an even side":         {oil, usual, 3, 4},
		"a negative side":      {oil, usual, 3, -3},
	} {
		if _, err := c.m.PSF(c.v, c.planes, c.side); err == nil {
			t.Errorf("%s gave no error", name)
		}
	}
}
