package blur_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/internal/testkit"
)

// bell integrates a Gaussian of unit light over voxels.
func bell(sides [3]int, centre, sd [3]float64) *mat.Dense {
	m := mat.NewDense(sides[0]*sides[1], sides[2], nil)
	m.Apply(func(line, j int, _ float64) float64 {
		light := 1.0
		for axis, at := range [3]int{line / sides[1], line % sides[1], j} {
			d, width := float64(at)-centre[axis], math.Sqrt2*sd[axis]
			light *= (math.Erf((d+0.5)/width) - math.Erf((d-0.5)/width)) / 2
		}
		return light
	}, m)
	return m
}

// centredBell has the size of a PSF.
func centredBell(like *blur.PSF, sd [3]float64) *mat.Dense {
	planes, rows, cols := like.Size()
	return bell([3]int{planes, rows, cols}, [3]float64{float64(planes / 2), float64(rows / 2), float64(cols / 2)}, sd)
}

func TestResamplingGivesTheLightOfTheNewVoxels(t *testing.T) {
	sd := [3]float64{1.5, 2, 1.7}
	psf := testkit.Must(blur.NewVolumePSF(bell([3]int{19, 24, 21}, [3]float64{9, 12, 10}, sd), 19))
	for scale, tolerance := range map[[3]float64]float64{
		{3, 1, 5}: 1e-8, {2, 2, 2}: 1e-2, {1.3, 0.7, 1.05}: 1e-2, {0.5, 0.25, 0.5}: 1e-2, {100, 1, 1}: 1e-8,
	} {
		got := testkit.Must(psf.Resample(scale[0], scale[1], scale[2]))
		want := centredBell(got, [3]float64{sd[0] / scale[0], sd[1] / scale[1], sd[2] / scale[2]})
		if miss := mismatch(got, want); miss > tolerance || mat.Min(got) < 0 {
			t.Errorf("scaled by %v it is off by %.2g, and its least weight is %g", scale, miss, mat.Min(got))
		}
	}
}

func TestResamplingKeepsALopsidedPSFTheSameWayRound(t *testing.T) {
	psf := testkit.Must(blur.NewPSF(mat.NewDense(1, 8, []float64{1, 2, 3, 4, 5, 6, 7, 8})))
	got, want := testkit.Must(psf.Resample(1, 1, 3)), mat.NewDense(1, 3, []float64{6.0 / 36, 15.0 / 36, 15.0 / 36})
	if !mat.EqualApprox(got, want, 1e-12) {
		t.Errorf("got %v", mat.Formatted(got))
	}
}

func TestResamplingMakesUpNoDetail(t *testing.T) {
	narrow := testkit.Must(blur.Gaussian(0.6))
	for _, scale := range [][3]float64{{1, 0.5, 1}, {0.5, 1, 1}, {1, 1, 0}, {1, math.NaN(), 1}} {
		if _, err := narrow.Resample(scale[0], scale[1], scale[2]); err == nil {
			t.Errorf("%v gave no error", scale)
		}
	}
	if _, err := testkit.Must(blur.Gaussian(3)).Resample(1, 1e-9, 1); err == nil {
		t.Error("a vast PSF gave no error")
	}
}
