package imaging_test

import (
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/imaging"
	"example.com/carom/internal/testkit"
)

func TestModeAgreesWithScikitImage(t *testing.T) {
	noisy, want := testkit.Denoised()
	for _, sigma := range []float64{5, 40} {
		p := imaging.Problem{
			Observed: noisy,
			PSF:      testkit.Must(blur.Box(1)),
			Sigma:    sigma,
			Alpha:    testkit.DenoisedWeight / (sigma * sigma),
		}
		mode := testkit.Must(testkit.Must(imaging.New(p)).Mode(t.Context(), imaging.Effort{}))
		if d := testkit.Distance(mode.Image.RawMatrix().Data, want.RawMatrix().Data); !mode.Converged || d > 0.05 {
			t.Errorf("σ = %v: it is %.3f grey levels off after %d iterations", sigma, d, mode.Iterations)
		}
	}
}

func TestNoSmallMoveImprovesOnTheMode(t *testing.T) {
	p := testkit.WithHoles(testkit.Scene(12, 17, testkit.RoughPSF(3, 4), blur.Periodic, 1, 0.3), 11)
	mode := testkit.Must(testkit.Must(imaging.New(p)).Mode(t.Context(), imaging.Effort{})).Image
	least, _ := testkit.Energy(p, mode)
	for seed := range uint64(100) {
		// Each moves one plateau as a whole, which its kinks do not resist.
		var moved mat.Dense
		level, step := mode.RawMatrix().Data[2*seed], 0.05*float64(int(seed%2)*2-1)
		moved.Apply(func(_, _ int, x float64) float64 {
			if (x-level)*(x-level) < 1e-4 {
				return x + step
			}
			return x
		}, mode)
		if energy, _ := testkit.Energy(p, &moved); energy < least-1e-3 {
			t.Errorf("moving the plateau at %v lowers the energy by %v", level, least-energy)
		}
	}
}

// The energy is convex, so the mode's is below that of every point between it and another.
func TestTheModeOfEveryTerm(t *testing.T) {
	for _, variant := range testkit.Variants {
		p := variant.Of(testkit.Scene(7, 9, testkit.RoughPSF(2, 3), blur.Periodic, 1, 0.3))
		mode := testkit.Must(testkit.Must(imaging.New(p)).Mode(t.Context(), imaging.Effort{}))
		least, _ := testkit.Energy(p, mode.Image)
		// Subgradient descent with shrinking steps would find any real slack.
		x, lowest := mat.DenseCopyOf(mode.Image), least
		for n := range 300 {
			energy, gradient := testkit.Energy(p, x)
			gradient.Scale(0.3/float64(1+n), gradient)
			x.Sub(x, gradient)
			lowest = min(lowest, energy)
		}
		if !mode.Converged || lowest < least-0.01 {
			t.Errorf("%s: the mode has the energy %.3f after %d iterations, and another point %.3f", variant.Name, least, mode.Iterations, lowest)
		}
	}
}

func TestTheModeOnWalls(t *testing.T) {
	photons := testkit.WithHoles(testkit.Photons(8, 12, testkit.RoughPSF(2, 3), blur.Periodic, 60), 13)
	photons.Background, photons.Gain = 0.3, 0.8
	gaussian := photons
	gaussian.Noise, gaussian.Gain, gaussian.Sigma, gaussian.Positive = imaging.Gaussian, 0, 1, true
	for _, p := range []imaging.Problem{photons, gaussian} {
		mode := testkit.Must(testkit.Must(imaging.New(p)).Mode(t.Context(), imaging.Effort{}))
		least, _ := testkit.Energy(p, mode.Image)
		x, lowest := mat.DenseCopyOf(mode.Image), least
		for n := range 1000 {
			energy, gradient := testkit.Energy(p, x)
			x.Apply(func(i, j int, x float64) float64 { return max(0, x-0.3/float64(1+n)*gradient.At(i, j)) }, x)
			lowest = min(lowest, energy)
		}
		if !mode.Converged || lowest < least-0.01 || mat.Min(mode.Image) != 0 {
			t.Errorf("noise %d: the mode has the energy %.3f and the least value %g, and another point has %.3f", p.Noise, least, mat.Min(mode.Image), lowest)
		}
	}
}
