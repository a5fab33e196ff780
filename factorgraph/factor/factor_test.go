package factor

import (
	"math"
	"slices"
	"testing"

	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/factortest"
)

func TestEveryFactorKeepsItsPromises(t *testing.T) {
	for _, c := range []struct {
		factor factorgraph.Factor
		inputs int
	}{
		{Gaussian{Mean: 1, SD: 0.3}, 1},
		{Laplace{Centre: -0.2, Scale: 2}, 1},
		{GroupNorm{Weight: 1.5}, 3},
		{Huber{Centre: 0.1, Scale: 0.4, Threshold: 1.3}, 1},
		{StudentT{Centre: 0.1, Scale: 0.5, Nu: 1}, 1},
		{StudentT{Scale: 2, Nu: 30}, 1},
		{Logistic{Label: true}, 1},
		{Logistic{}, 1},
		{Poisson{Count: 4, Offset: -1}, 1},
		{BesselK{P: 0.002, Epsilon: 0.05}, 1},
		{BesselK{P: 0.7, Epsilon: 0.5}, 1},
		{BesselK{P: 3, Epsilon: 0.01}, 1},
		{NuclearNorm{Rows: 2, Cols: 3, Weight: 2}, 6},
	} {
		for _, reach := range []float64{0.3, 6} {
			region := factortest.Region{
				Low:  slices.Repeat([]float64{-reach}, c.inputs),
				High: slices.Repeat([]float64{reach}, c.inputs),
			}
			if err := factortest.Check(c.factor, region); err != nil {
				t.Error(err)
			}
		}
	}
}

func TestBesselAgainstSciPy(t *testing.T) {
	// scipy.special.kve(nu, z) and kve(nu − 1, z).
	for _, c := range []struct{ nu, z, k, below float64 }{
		{-0.498, 0.05, 5.5824870636787969, 116.83079792631345},
		{-0.498, 1.3, 1.0985839216464308, 1.9415617298422676},
		{-0.498, 40, 0.19816148100247091, 0.20310548932988315},
		{0, 1e-06, 13.931456005075455, 1000000.9999932843},
		{0.3, 0.7, 1.3886083307181967, 1.6758606694795888},
		{1.5, 2, 1.329340388179137, 0.88622692545275805},
		{7.2, 0.01, 1.9590607306631975e+19, 15798864609220478},
		{19.5, 30, 96.892471563164435, 53.721011073749168},
		{0.2, 10000, 0.012533009782440622, 0.012533385759575751},
	} {
		if k, below := scaledBessel(c.nu, c.z); math.Abs(k/c.k-1) > 1e-12 || math.Abs(below/c.below-1) > 1e-12 {
			t.Errorf("%+v: got %.17g and %.17g", c, k, below)
		}
	}
}

// The samplers' tests integrate the factors' own values, so those are pinned here.
func TestValues(t *testing.T) {
	for _, c := range []struct {
		factor factorgraph.Factor
		x      []float64
		want   float64
	}{
		{Gaussian{Mean: 1, SD: 2}, []float64{7}, 4.5},
		{Laplace{Centre: 1, Scale: 2}, []float64{-5}, 3},
		{GroupNorm{Weight: 2}, []float64{3, -4}, 10},
		{Huber{Scale: 2, Threshold: 1}, []float64{-6}, 2.5},
		{StudentT{Scale: 2, Nu: 3}, []float64{6}, 2 * math.Log(4)},
		{Logistic{Label: true}, []float64{math.Log(3)}, -math.Log(0.75)},
		{Logistic{}, []float64{800}, 800},
		{Poisson{Count: 3, Offset: 1}, []float64{-1}, 4},
		{BesselK{P: 1, Epsilon: 0.5}, []float64{-2}, 2.5 - math.Log(math.Pi/2)/2},
		{NuclearNorm{Rows: 2, Cols: 2, Weight: 2}, []float64{0, -3, 4, 0}, 14},
	} {
		if got := c.factor.Value(c.x); math.Abs(got-c.want) > 1e-12 {
			t.Errorf("%#v at %v is %v, want %v", c.factor, c.x, got, c.want)
		}
	}
}
