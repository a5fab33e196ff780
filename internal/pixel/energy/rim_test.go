package energy_test

import (
	"math"
	"testing"

	"example.com/carom/blur"
	"example.com/carom/imaging"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/forward"
	"example.com/carom/internal/problem"
	"example.com/carom/internal/testkit"
)

func TestBeyondALimitedRimThePictureIsZero(t *testing.T) {
	for name, p := range map[string]imaging.Problem{
		"a small PSF": testkit.Scene(20, 23, testkit.RoughPSF(1, 8), blur.Free, 2, 0.1),
		"a wide PSF":  testkit.Scene(20, 23, testkit.RoughPSF(24, 27), blur.Free, 2, 0.1),
		"photons":     testkit.PhotonStack(5, 9, 8, testkit.DeepPSF(9, 11, 12), blur.Free, 30),
	} {
		likelihood := func(rim forward.Rim) *energy.Field {
			limited := problem.Of(p)
			limited.Rim = rim
			return energy.NewField(testkit.Must(limited.Energy()).Only(0), 1, parallel.NewScheduler(2))
		}
		whole, limited := likelihood(forward.Rim{}), likelihood(forward.Rim{Planes: 1, Pixels: 2})
		x, padded := make([]float32, limited.Pixels()), make([]float32, whole.Pixels())
		vec.Narrow(x, testkit.Uneven(1, len(x), 10, 0.5).RawMatrix().Data, 0, 1)
		shift := whole.Frame.Min().Sub(limited.Frame.Min())
		vec.Copy(whole.Patch(padded).From(shift), limited.Patch(x), limited.Size())

		if got, want := testkit.Must(limited.Value(t.Context(), x)), testkit.Must(whole.Value(t.Context(), padded)); !(math.Abs(got/want-1) < 1e-5) {
			t.Errorf("%s: the energy is %g, want %g", name, got, want)
		}
		got, want := limited.Patch(make([]float32, len(x))), whole.Patch(make([]float32, len(padded)))
		if limited.Gradient(t.Context(), got, x, nil) != nil || whole.Gradient(t.Context(), want, padded, nil) != nil {
			t.Fatal("no gradient")
		}
		for at := range limited.Bounds().Points {
			if a, b := *got.Cell(at), *want.Cell(at.Add(shift)); !(vec.Abs(a-b) < 1e-4*(1+vec.Abs(b))) {
				t.Fatalf("%s: the gradient at %v is %g, want %g", name, at, a, b)
			}
		}
	}
}
