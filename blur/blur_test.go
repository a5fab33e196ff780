package blur_test

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"example.com/carom/blur"
	"example.com/carom/internal/testkit"
)

func TestApplyIsCentredAsInSciPy(t *testing.T) {
	// scipy.ndimage.convolve of the impulse, with mode="wrap", is the first of these.
	psf := testkit.Must(blur.NewPSF(mat.NewDense(2, 3, []float64{1, 2, 3, 4, 0, 0})))
	impulse := mat.NewDense(3, 4, []float64{10, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0})
	got := testkit.Must(psf.Apply(impulse, blur.Periodic))
	want := mat.NewDense(3, 4, []float64{0, 0, 0, 4, 0, 0, 0, 0, 2, 3, 0, 1})
	if !mat.EqualApprox(got, want, 1e-12) {
		t.Errorf("periodic:\n%v", mat.Formatted(got))
	}
	ramp := mat.NewDense(2, 4, []float64{1, 2, 3, 4, 5, 6, 7, 8})
	got, want = testkit.Must(psf.Apply(ramp, blur.Free)), mat.NewDense(1, 2, []float64{4.6, 5.6})
	if !mat.EqualApprox(got, want, 1e-12) {
		t.Errorf("free:\n%v", mat.Formatted(got))
	}
}

func TestAdjoint(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		side := func(label string) int { return rapid.IntRange(1, 12).Draw(t, label) }
		boundary := rapid.SampledFrom([]blur.Boundary{blur.Free, blur.Periodic}).Draw(t, "boundary")
		psf, y := testkit.RoughPSF(side("height"), side("width")), testkit.Noise(side("rows"), side("cols"), 1)
		back := psf.Adjoint(y, boundary)
		x := testkit.Noise(back.RawMatrix().Rows, back.RawMatrix().Cols, 2)
		forward := testkit.Must(psf.Apply(x, boundary))
		a := floats.Dot(forward.RawMatrix().Data, y.RawMatrix().Data)
		b := floats.Dot(x.RawMatrix().Data, back.RawMatrix().Data)
		if math.Abs(a-b) > 1e-10 {
			t.Errorf("⟨Hx, y⟩ = %g, but ⟨x, Hᵀy⟩ = %g", a, b)
		}
	})
}

func TestNamedPSFs(t *testing.T) {
	for _, c := range []struct {
		name                 string
		rows, cols, row, col int
		weight               float64
	}{
		{"box:1", 1, 1, 0, 0, 1},
		{"box:4", 4, 4, 3, 0, 1.0 / 16},
		{"gaussian:2", 17, 17, 8, 8, 1 / (8 * math.Pi)},
		{"gaussian:0.01", 1, 1, 0, 0, 1},
		{"disk:3", 7, 7, 2, 4, 1 / (9 * math.Pi)},
		{"disk:0.2", 1, 1, 0, 0, 1},
		{"motion:4,0", 1, 5, 0, 0, 1.0 / 8},
		{"motion:5,90", 5, 1, 0, 0, 1.0 / 5},
		{"Motion:4.2426, 45", 3, 3, 0, 2, 1.0 / 3},
		{"moffat:1e-9,3", 1, 1, 0, 0, 1},
		{"airy:1e9,3", 3, 3, 0, 1, 1.0 / 9},
	} {
		psf, err := blur.Parse(c.name)
		if err != nil {
			t.Fatal(err)
		}
		if rows, cols := psf.Dims(); rows != c.rows || cols != c.cols || math.Abs(psf.At(c.row, c.col)-c.weight) > 1e-4 {
			t.Errorf("%s is\n%.4f", c.name, mat.Formatted(psf))
		}
	}
	for _, name := range []string{
		"box:0", "box:2.5", "box:", "box:1e9", "gaussian:-1", "gaussian:1e300", "disk:NaN", "motion:5", "motion:5,inf",
		"moffat:3", "moffat:3,1", "moffat:0,2", "moffat:3,2,8", "moffat:3,2,9,9", "moffat:900,2", "airy:-1", "airy:2,0", "airy:2,-3", "airy:2,1e99",
	} {
		if _, err := blur.Parse(name); err == nil || errors.Is(err, blur.ErrUnknownName) {
			t.Errorf("%s gave %v", name, err)
		}
	}
	if _, err := blur.Parse(`C:\psf.png`); !errors.Is(err, blur.ErrUnknownName) {
		t.Errorf("a path gave %v", err)
	}
}

func TestTrimKeepsTheBlur(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rows, cols := rapid.IntRange(1, 9).Draw(t, "rows"), rapid.IntRange(1, 9).Draw(t, "cols")
		weights := mat.NewDense(rows, cols, nil)
		for _, at := range rapid.SliceOfN(rapid.IntRange(0, rows*cols-1), 1, 3).Draw(t, "taps") {
			weights.RawMatrix().Data[at] += 1 + float64(at)
		}
		psf, x := testkit.Must(blur.NewPSF(weights)), testkit.Noise(11, 12, 1)
		if !mat.EqualApprox(testkit.Must(psf.Apply(x, blur.Periodic)),
			testkit.Must(psf.Trim().Apply(x, blur.Periodic)), 1e-12) {
			t.Errorf("trimmed to\n%v", mat.Formatted(psf.Trim()))
		}
	})
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{
		"box:5", "gaussian:1.5", "disk:2.5", "motion:9,30", "motion:1e-9,1e300", "disk:0.5000001", "psf.tif", "disk:1000",
		"moffat:3,2.5", "moffat:1e-300,1e300,5", "airy:1.5,9", "airy:1e-320,3", "gaussian:1,0,2", "gaussian:1e-200,1",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if psf, err := blur.Parse(text); err == nil {
			if sum := mat.Sum(psf); !(math.Abs(sum-1) < 1e-9) || mat.Min(psf) < -1e-9 {
				t.Errorf("the weights sum to %v, and the least is %v", sum, mat.Min(psf))
			}
		}
	})
}
