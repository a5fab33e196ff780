package psf

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/internal/testkit"
)

func TestMistakesInAVolumesPSFAreNamed(t *testing.T) {
	const planes, side = 15, 21 // the cone of light runs out at the sides
	m := blur.Microscope{Aperture: 1.4, Index: 1.515, Emission: 0.52}
	cone := testkit.Must(m.PSF(blur.Voxel{Depth: 0.2, Height: 0.1, Width: 0.1}, planes, side))
	rolled := func(k, i, j int) float64 { return cone.At(k%planes*side+i%side, j%side) }
	for want, weight := range map[string]func(k, i, j int) float64{
		"":                    rolled,
		"a corner":            func(k, i, j int) float64 { return rolled(k+planes/2, i+side/2, j+side/2) },
		"0.5 before its":      func(k, i, j int) float64 { return rolled(k, i, j) + rolled(k+1, i, j) },
		"2.0 before its":      func(k, i, j int) float64 { return rolled(k+2, i, j) },
		"3.0 left of its":     func(k, i, j int) float64 { return rolled(k, i, j+3) },
		"weight: add --clean": func(k, i, j int) float64 { return rolled(k, i, j) + 1e-4 },
	} {
		changed := mat.NewDense(planes*side, side, nil)
		changed.Apply(func(i, j int, _ float64) float64 { return weight(i/side, i%side, j) }, changed)
		checkDoubt(t, want, doubtsOf(testkit.Must(blur.NewVolumePSF(changed, planes))), want)
	}
}

func TestAVolumesPSFInTheOrderXYZIsNamed(t *testing.T) {
	for sd, want := range map[[3]float64]string{
		{3, 1, 1}: "", {0.6, 2, 2}: "", {1, 1, 1}: "", {3, 1, 1.5}: "", {1.2, 1.2, 1.3}: "",
		{1, 1, 3}: "x, y, z", {2, 2.1, 0.8}: "x, y, z",
	} {
		const side = 21
		bell := mat.NewDense(side*side, side, nil)
		bell.Apply(func(i, j int, _ float64) float64 {
			z, y, x := float64(i/side-side/2)/sd[0], float64(i%side-side/2)/sd[1], float64(j-side/2)/sd[2]
			return math.Exp(-(z*z + y*y + x*x) / 2)
		}, bell)
		checkDoubt(t, fmt.Sprint(sd), doubtsOf(testkit.Must(blur.NewVolumePSF(bell, side))), want)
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
		got := doubtsOf(testkit.Must(blur.NewPSF(&changed)))
		if !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
