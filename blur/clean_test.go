package blur_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/internal/testkit"
)

// photograph gives light a peak of some height, a pedestal of 100 and noise of 2.
func photograph(light mat.Matrix, height float64) *mat.Dense {
	rows, cols := light.Dims()
	m, peak := testkit.Noise(rows, cols, 3), mat.Max(light)
	m.Apply(func(i, j int, z float64) float64 { return 100 + 2*z + height*light.At(i, j)/peak }, m)
	return m
}

func TestCleanRecoversABead(t *testing.T) {
	for _, c := range []struct {
		sides      [3]int
		centre, sd [3]float64
	}{
		{[3]int{1, 41, 40}, [3]float64{0, 17.3, 24.5}, [3]float64{1e-9, 1.5, 2}},
		{[3]int{24, 31, 31}, [3]float64{13.4, 15, 11.8}, [3]float64{2, 1.2, 1.2}},
	} {
		bead := photograph(bell(c.sides, c.centre, c.sd), 1000)
		bead.Set(2, 3, 1500) // a hot pixel
		psf, found, err := blur.Clean(bead, c.sides[0])
		if err != nil {
			t.Fatal(err)
		}
		// The outer pixels number at least 400.
		if math.Abs(found.Pedestal-100) > 0.4 || math.Abs(found.Noise-2) > 0.3 || !floats.EqualApprox(found.Centre[:], c.centre[:], 0.004) || found.Stray == 0 {
			t.Errorf("found %+v", found)
		}
		_, rows, cols := psf.Size()
		if miss := mismatch(psf, centredBell(psf, c.sd)); miss > 0.025 || mat.Min(psf) < 0 || max(rows, cols) > 27 {
			t.Errorf("the PSF is %d×%d and off by %.2g, and its least weight is %g", rows, cols, miss, mat.Min(psf))
		}
	}
}

func TestCleanKeepsAFaintCone(t *testing.T) {
	truth := testkit.Must(oil.PSF(blur.Voxel{Depth: 0.25, Height: 0.12, Width: 0.12}, 15, 75))
	psf, _, err := blur.Clean(photograph(truth, 2000), 15)
	if err != nil {
		t.Fatal(err)
	}
	plain, peak := 0.0, mat.Max(truth) // the light that a threshold of four times the noise would keep
	for _, w := range mat.DenseCopyOf(truth).RawMatrix().Data {
		if 2000*w/peak > 8 {
			plain += w
		}
	}
	kept := peak / mat.Max(psf)
	t.Logf("%.3f of the light is kept, and a threshold keeps %.3f", kept, plain)
	if math.Abs(kept-1) > (1-plain)/4 {
		t.Error("too much of the cone is lost")
	}
}

func TestCleanMovesANarrowBeadByWholePixels(t *testing.T) {
	bead := mat.NewDense(9, 9, nil)
	bead.Set(2, 5, 3)
	bead.Set(2, 6, 1)
	psf, found, err := blur.Clean(bead, 1)
	if err != nil || found.Centre != [3]float64{0, 2, 5} || !mat.EqualApprox(psf, mat.NewDense(1, 3, []float64{0, 0.75, 0.25}), 1e-12) {
		t.Errorf("got %+v and %v", found, err)
	}
}

func TestCleanRecoversATrailOfShake(t *testing.T) {
	// The camera lingers at the start, and then follows two sides of a square.
	hook := func(margin int) *mat.Dense {
		m := mat.NewDense(12+2*margin, 12+2*margin, nil)
		for k := range 12 {
			m.Set(margin, margin+k, 1/float64(1+min(k, 2)))
			m.Set(margin+k, margin+11, 1.0/3)
		}
		return m
	}
	streak := mat.NewDense(3, 9, nil)
	streak.SetRow(1, []float64{3, 2, 2, 2, 2, 2, 2, 2, 1})
	for name, trail := range map[string]*mat.Dense{"with its peak in a corner": hook(0), "cropped tightly": hook(1), "with room": hook(9), "straight": streak} {
		// The noise is 2 in each of 23 pixels, which hold 8,500 in all.
		for slack, image := range map[float64]*mat.Dense{1e-12: trail, 0.015: photograph(trail, 1000)} {
			psf, found, err := blur.Clean(image, 1)
			if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			rows, cols := psf.Dims()
			miss := 0.0
			for at, w := range mat.DenseCopyOf(psf).RawMatrix().Data {
				if w > 0 {
					miss += math.Abs(w - trail.At(at/cols-rows/2+int(found.Centre[1]), at%cols-cols/2+int(found.Centre[2]))/mat.Sum(trail))
				}
			}
			if miss > slack {
				t.Errorf("%s: the PSF is off by %.2g, after %+v", name, miss, found)
			}
		}
	}
}

func TestADefocusedStarIsNoTrail(t *testing.T) {
	disc := mat.NewDense(31, 31, nil)
	disc.Apply(func(i, j int, _ float64) float64 { return max(0, min(1, 7-math.Hypot(float64(i)-15.4, float64(j)-15))) }, disc)
	if _, found, err := blur.Clean(photograph(disc, 1000), 1); err != nil || math.Abs(found.Centre[1]-15.4) > 0.02 {
		t.Errorf("got %+v and %v", found, err)
	}
}

func TestCleanRefusesWhatIsNoBead(t *testing.T) {
	at := func(row float64) *mat.Dense {
		return bell([3]int{1, 21, 21}, [3]float64{0, row, 10}, [3]float64{1, 1, 1})
	}
	for name, bead := range map[string]*mat.Dense{
		"noise":          photograph(at(10), 0),
		"a flat field":   mat.NewDense(9, 9, nil),
		"half of a bead": photograph(at(0), 1000),
		"NaN":            photograph(at(10), math.NaN()),
		"no margin":      mat.NewDense(3, 3, []float64{0, 0, 0, 0, 1, 0, 0, 0, 0}),
	} {
		if _, _, err := blur.Clean(bead, 1); err == nil {
			t.Errorf("%s gave no error", name)
		}
	}
}

func FuzzClean(f *testing.F) {
	bead := make([]byte, 3*7*7)
	copy(bead[49+23:], []byte{120, 250, 200})
	f.Add(bead, uint8(3), uint8(7), 0.9)
	f.Fuzz(func(t *testing.T, pixels []byte, planes, cols uint8, scale float64) {
		if cols == 0 || len(pixels) < int(cols) {
			return
		}
		m := mat.NewDense(len(pixels)/int(cols), int(cols), nil)
		m.Apply(func(i, j int, _ float64) float64 { return float64(pixels[i*int(cols)+j]) }, m)
		psf, _, err := blur.Clean(m, int(planes))
		if err == nil && scale > 0.2 {
			psf, err = psf.Resample(1, scale, scale)
		}
		if err == nil && !(math.Abs(mat.Sum(psf)-1) < 1e-9 && mat.Min(psf) >= 0) {
			t.Errorf("the PSF is\n%v", mat.Formatted(psf))
		}
	})
}
