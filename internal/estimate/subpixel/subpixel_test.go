package subpixel

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/internal/testkit"
)

func variances(psf *blur.PSF) (v [3]float64) {
	planes, rows, cols := psf.Size()
	for at, w := range mat.DenseCopyOf(psf).RawMatrix().Data {
		for axis, offset := range [3]int{at/cols/rows - planes/2, at/cols%rows - rows/2, at%cols - cols/2} {
			v[axis] += w * float64(offset*offset)
		}
	}
	return v
}

func TestSharpeningTakesASixthOffEachVariance(t *testing.T) {
	for _, sds := range [][3]float64{{0, 1.5, 2}, {1.5, 2, 3}} {
		psf := testkit.Must(blur.AxisGaussian(sds[0], sds[1], sds[2]))
		before, after := variances(psf), variances(testkit.Must(Sharpen(psf)))
		for axis := range sds {
			if want := max(0, before[axis]-1.0/6); math.Abs(after[axis]-want) > 0.005 {
				t.Errorf("%v: the variance on axis %d is %g, want %g", sds, axis, after[axis], want)
			}
		}
	}
}

func TestSharpeningLeavesANarrowPSFFitForPhotons(t *testing.T) {
	if least := mat.Min(testkit.Must(Sharpen(testkit.Must(blur.Gaussian(0.5))))); least < 0 {
		t.Errorf("a weight is %g", least)
	}
}

func TestFind(t *testing.T) {
	for name, c := range map[string]struct {
		planes int
		light  []float64
		want   []Point
	}{
		"centred":        {1, []float64{0, 0, 0, 0, 0, 8, 0, 0}, []Point{{Flux: 8}}},
		"between two":    {1, []float64{0, 0, 0, 0, 0, 4, 4, 0}, []Point{{8, [3]float64{0, 0, 0.25}}}},
		"between four":   {1, []float64{0, 0, 1, 1, 0, 0, 3, 3}, []Point{{8, [3]float64{0, 0.1875, 0.25}}}},
		"between planes": {2, []float64{2, 0, 0, 0, 6, 0, 0, 0}, []Point{{8, [3]float64{0.1875, 0, 0}}}},
		"a line":         {1, []float64{0, 0, 0, 0, 3, 4, 4, 3}, nil},
		"nothing":        {1, make([]float64, 8), nil},
	} {
		var got []Point
		for at := range c.light {
			if p, found := Find(mat.NewDense(2, 4, c.light), c.planes, at/4, at%4); found {
				got = append(got, p)
			}
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: found %v, want %v", name, got, c.want)
		}
	}
}

// A Gaussian of variance s² that is fitted with one of s² + v gains v/4s² of its flux for each axis, if the noise is even.
// Under its own photons alone it gains nothing, since the fit then counts them.
func TestExcessOfAGaussian(t *testing.T) {
	p, psf := Point{1000, [3]float64{0, 0.25, 0.15}}, testkit.Must(blur.Gaussian(3))
	if got, want := p.Excess(psf, 7, 0), 1000*(0.25+0.15)/(4*9); math.Abs(got/want-1) > 0.02 {
		t.Errorf("under even noise it is %g, want %g", got, want)
	}
	if got := p.Excess(psf, 0, 2); math.Abs(got) > 1e-9 {
		t.Errorf("under photons it is %g", got)
	}
}
