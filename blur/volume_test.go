package blur_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"example.com/carom/blur"
	"example.com/carom/internal/testkit"
)

func TestApplyVolumeIsTheConvolution(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		side := func(label string) int { return rapid.IntRange(1, 5).Draw(t, label) }
		depth, height, width := side("depth"), side("height"), side("width")
		planes, rows, cols := side("planes"), side("rows"), side("cols")
		boundary := rapid.SampledFrom([]blur.Boundary{blur.Free, blur.Periodic}).Draw(t, "boundary")
		psf := testkit.Must(blur.NewVolumePSF(testkit.RoughPSF(depth*height, width), depth))
		y := testkit.Noise(planes*rows, cols, 1)

		// source is the sharp pixel that a tap takes to a blurred one, on one axis.
		source := func(at, tap, psfSide, side int) int { return (at + psfSide/2 - tap + 5*side) % side }
		sharpPlanes, sharpRows, sharpCols := planes, rows, cols
		if boundary == blur.Free {
			source = func(at, tap, psfSide, _ int) int { return at + psfSide - 1 - tap }
			sharpPlanes, sharpRows, sharpCols = planes+depth-1, rows+height-1, cols+width-1
		}
		x, want := testkit.Noise(sharpPlanes*sharpRows, sharpCols, 2), mat.NewDense(planes*rows, cols, nil)
		want.Apply(func(line, j int, sum float64) float64 {
			for tap := range depth * height {
				k, i := source(line/rows, tap/height, depth, planes), source(line%rows, tap%height, height, rows)
				for b := range width {
					sum += psf.At(tap, b) * x.At(k*sharpRows+i, source(j, b, width, cols))
				}
			}
			return sum
		}, want)
		got := testkit.Must(psf.ApplyVolume(x, sharpPlanes, boundary))
		if !mat.EqualApprox(got, want, 1e-12) {
			t.Errorf("got\n%v\nwant\n%v", mat.Formatted(got), mat.Formatted(want))
		}
		a := floats.Dot(got.RawMatrix().Data, y.RawMatrix().Data)
		b := floats.Dot(x.RawMatrix().Data, psf.AdjointVolume(y, planes, boundary).RawMatrix().Data)
		if math.Abs(a-b) > 1e-10 {
			t.Errorf("⟨Hx, y⟩ = %g, but ⟨x, Hᵀy⟩ = %g", a, b)
		}
	})
}

func TestTrimKeepsTheBlurOfAVolume(t *testing.T) {
	weights := mat.NewDense(7*5, 5, nil)
	weights.Set(2*5+2, 2, 1)
	weights.Set(3*5+3, 2, 2)
	psf, x := testkit.Must(blur.NewVolumePSF(weights, 7)), testkit.Noise(8*6, 7, 1)
	if planes, rows, cols := psf.Trim().Size(); planes != 2 || rows != 3 || cols != 1 {
		t.Errorf("trimmed to %d×%d×%d", planes, rows, cols)
	}
	if !mat.Equal(testkit.Must(psf.ApplyVolume(x, 8, blur.Periodic)), testkit.Must(psf.Trim().ApplyVolume(x, 8, blur.Periodic))) {
		t.Error("the blur changed")
	}
}

func TestAGaussianHasAWidthForEachAxis(t *testing.T) {
	for name, want := range map[string][3]float64{"gaussian:2,1,1.5": {2, 1, 1.5}, "gaussian:1,2": {0, 1, 2}} {
		psf := testkit.Must(blur.Parse(name))
		planes, rows, cols := psf.Size()
		var variance [3]float64
		for line := range planes * rows {
			for j := range cols {
				for axis, d := range []int{line/rows - planes/2, line%rows - rows/2, j - cols/2} {
					variance[axis] += psf.At(line, j) * float64(d*d)
				}
			}
		}
		for axis, sd := range want {
			if got := math.Sqrt(variance[axis]); math.Abs(got-sd) > 1e-3 {
				t.Errorf("%s has a width of %g on axis %d", name, got, axis)
			}
		}
	}
}

func TestPlanesThatDoNotFitAreErrors(t *testing.T) {
	psf, x := testkit.Must(blur.Parse("gaussian:1,0.3,0.3")), testkit.Noise(40, 10, 1)
	for name, try := range map[string]func() (mat.Matrix, error){
		"one image":       func() (mat.Matrix, error) { return psf.Apply(x, blur.Periodic) },
		"too few planes":  func() (mat.Matrix, error) { return psf.ApplyVolume(x, 4, blur.Free) },
		"a ragged stack":  func() (mat.Matrix, error) { return psf.ApplyVolume(x, 11, blur.Periodic) },
		"a ragged PSF":    func() (mat.Matrix, error) { return blur.NewVolumePSF(x, 3) },
		"no planes":       func() (mat.Matrix, error) { return blur.NewVolumePSF(x, 0) },
		"a vast Gaussian": func() (mat.Matrix, error) { return blur.Parse("gaussian:200,200,200") },
	} {
		if _, err := try(); err == nil {
			t.Errorf("%s gave no error", name)
		}
	}
}
