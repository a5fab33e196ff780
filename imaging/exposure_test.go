package imaging_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/carom/blur"
	"example.com/carom/chain"
	"example.com/carom/hmc"
	"example.com/carom/imaging"
	"example.com/carom/internal/testkit"
)

// exposed returns the light of a star on a step in the exposure, whose pixels differ by 10% and one of which is dead.
func exposed(scale float64) (p imaging.Problem, light *mat.Dense) {
	const side = 48
	sharp, flat := mat.NewDense(side, side, nil), testkit.Uneven(side, side, scale, 0.1)
	sharp.Set(24, 24, 2e4/scale)
	flat.Apply(func(i, _ int, e float64) float64 { return e / float64(1+i/25) }, flat)
	flat.Set(5, 5, 0)
	p = imaging.Problem{PSF: testkit.Must(blur.Gaussian(1.5)), Boundary: blur.Periodic, Background: 200 / scale, Maps: imaging.Maps{Exposure: flat}}
	light = testkit.Must(p.PSF.Apply(sharp, p.Boundary))
	light.Apply(func(i, j int, x float64) float64 { return flat.At(i, j) * (x + p.Background) }, light)
	return p, light
}

func TestAStarOnAStepKeepsItsFlux(t *testing.T) {
	testkit.Statistical(t)
	for _, scale := range []float64{1, 3e7} {
		p, y := exposed(scale)
		source := rand.NewPCG(1, 1)
		y.Apply(func(_, _ int, mean float64) float64 { return distuv.Poisson{Lambda: mean + 1e-9, Src: source}.Rand() }, y)
		p.Observed, p.Noise = y, imaging.Poisson
		p = adapt(t, p)[0]
		model := testkit.Must(imaging.New(p))
		for name, mean := range map[string][]float64{
			"lbps": sample(t, p, 1, 60).Mean,
			"hmc":  testkit.Must(chain.Run(t.Context(), hmc.Sampler{Model: model}, chain.Settings{Draws: 40})).Mean,
		} {
			const noise = 190 // the root of the photons under the star, over its mean exposure
			if flux := scale * mat.Sum(mat.NewDense(48, 48, mean).Slice(21, 28, 21, 28)); math.Abs(flux-2e4) > 4*noise || floats.HasNaN(mean) {
				t.Errorf("%s at a scale of %g: the flux is %.0f", name, scale, flux)
			}
		}
	}
}

func TestAFlatFieldsGrainIsNotNoise(t *testing.T) {
	p, y := exposed(1)
	noise := testkit.Noise(48, 48, 1)
	noise.Scale(3, noise)
	y.Add(y, noise)
	p.Observed = y
	if fit := testkit.Must(imaging.Estimate(t.Context(), p, imaging.Effort{})); math.Abs(fit.Noise/3-1) > 0.15 {
		t.Errorf("a noise of 3 is found as %+v", fit)
	}
	if outliers := testkit.Must(imaging.Outliers(t.Context(), p, imaging.Effort{})); len(outliers) > 0 {
		t.Errorf("the outliers are %v", outliers)
	}
}

func TestTheModeOfAnEvenLightIsEvenUnderAFlatField(t *testing.T) {
	flat, y := testkit.Uneven(8, 8, 2, 0.5), new(mat.Dense)
	y.Scale(100, flat)
	p := imaging.Problem{Observed: y, PSF: testkit.RoughPSF(2, 2), Noise: imaging.Poisson, Alpha: 0.1, Maps: imaging.Maps{Exposure: flat}}
	if mode := testkit.Must(testkit.Must(imaging.New(p)).Mode(t.Context(), imaging.Effort{})).Image; mat.Max(mode) > 100.1 || mat.Min(mode) < 99.9 {
		t.Errorf("the mode runs from %g to %g, want 100", mat.Min(mode), mat.Max(mode))
	}
}
