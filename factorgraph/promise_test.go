package factorgraph_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"example.com/carom/chain"
	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/factor"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/testkit"
	"example.com/carom/lbps"
	"example.com/carom/zigzag"
)

// gammaPair is a Gamma prior on each of two inputs, which Zig-Zag bounds by secants.
type gammaPair struct{ testkit.GammaPrior }

func (g gammaPair) Value(x []float64) float64 {
	return g.GammaPrior.Value(x) + g.GammaPrior.Value(x[1:])
}

func (g gammaPair) Gradient(grad, x []float64) {
	g.GammaPrior.Gradient(grad, x)
	g.GammaPrior.Gradient(grad[1:], x[1:])
}

// gammas returns variables of one shape, whose energies are infinite at walls of several kinds.
func gammas(shape float64) (*factorgraph.Graph, testkit.Truth) {
	g, inf, sd := new(factorgraph.Graph), math.Inf(1), math.Sqrt(shape)
	g.Add(testkit.GammaPrior{Shape: shape}, g.Bounded(1, 0, inf))
	g.Add(gammaPair{testkit.GammaPrior{Shape: shape}}, g.Bounded(1, 0, inf), g.Bounded(1, 0, inf))
	const wall = 1e6
	g.Add(own{
		value: func(x float64) float64 { return wall - x - (shape-1)*math.Log(wall-x) },
		slope: func(x float64) float64 { return (shape-1)/(wall-x) - 1 },
	}, g.Bounded(wall-1, -inf, wall))
	return g, testkit.Truth{Mean: []float64{shape, shape, shape, wall - shape}, SD: []float64{sd, sd, sd, sd}}
}

func TestAConvexFactorMayBeInfiniteAtAWall(t *testing.T) {
	testkit.Statistical(t)
	t.Parallel()
	for _, shape := range []float64{1.001, 1.1} {
		g, truth := gammas(shape)
		for _, sampler := range samplersOf(g) {
			draws := 10000
			if _, slow := sampler.(lbps.Global); slow {
				draws *= 4
			}
			if err := truth.Check(t, sampler, draws); err != nil {
				t.Errorf("%T, shape %v: %v", sampler, shape, err)
			}
		}
	}
	g, _ := gammas(1.1)
	if _, truth := gammas(1.2); truth.Check(t, zigzag.Sampler{Model: g}, 10000) == nil {
		t.Error("a wrong shape went unnoticed")
	}
}

// silent promises a rate of zero, so it never proposes.
type silent struct {
	factorgraph.Factor
	horizon float64
}

func (s silent) Bound(_, _, _ []float64) factorgraph.Bound {
	return factorgraph.Bound{Rate: -1, Horizon: s.horizon}
}

type tinyConstant struct{ factorgraph.Factor }

func (tinyConstant) Lipschitz() float64 { return 1e-12 }

type tinyCurvature struct{ factor.Gaussian }

func (tinyCurvature) Curvature() float64 { return 1e-12 }

func TestABoundThatNeverProposesIsFoundOut(t *testing.T) {
	graph := func(broken factorgraph.Factor, variables int) *factorgraph.Graph {
		g, weights := new(factorgraph.Graph), make([]float64, variables)
		x := g.Variables(variables)
		for i := range x {
			g.Add(factor.Laplace{Scale: 1}, x[i])
			weights[i] = 1
		}
		g.Add(broken, factorgraph.Dot(weights, x))
		return g
	}
	samplers := []chain.Sampler{
		lbps.Hamiltonian{Model: graph(tinyConstant{unit}, 1), Mean: []float64{0}, SD: []float64{1}},
		zigzag.Subsampled{Model: graph(tinyCurvature{unit}, 2)},
		zigzag.Sampler{Model: graph(tinyConstant{unit}, 70)},
	}
	for _, broken := range []factorgraph.Factor{silent{unit, 0}, silent{unit, 0.1}, silent{unit, 5e-4}, tinyConstant{unit}} {
		samplers = append(samplers, samplersOf(graph(broken, 1))[:3]...)
	}
	for k, sampler := range samplers {
		if _, err := chain.Run(t.Context(), sampler, chain.Settings{Draws: 10}); !strings.Contains(fmt.Sprint(err), "bound is wrong") {
			t.Errorf("sampler %d, %T: got %v", k, sampler, err)
		}
	}
}

// untilKink is |x|, with a bound that is tight and ends on the kink.
type untilKink struct{ factorgraph.Factor }

func (untilKink) Bound(x, v, w []float64) factorgraph.Bound {
	if wait := -x[0] / v[0]; wait > 1e-12 {
		return factorgraph.Bound{Rate: -math.Abs(w[0]), Horizon: wait}
	}
	return factorgraph.Bound{Rate: math.Abs(w[0])}
}

func TestABoundMayEndOnAKink(t *testing.T) {
	g := new(factorgraph.Graph)
	g.Add(untilKink{factor.Laplace{Scale: 1}}, g.Variable(0))
	for _, sampler := range samplersOf(g) {
		if _, err := chain.Run(t.Context(), sampler, chain.Settings{Draws: 2000}); err != nil {
			t.Errorf("%T: %v", sampler, err)
		}
	}
}

func TestRoundingFarFromZeroBreaksNoSubsampledBound(t *testing.T) {
	g := new(factorgraph.Graph)
	x, y := g.Variable(far), g.Variable(far)
	g.Add(factor.Gaussian{Mean: far, SD: 1e-5}, x)
	g.Add(factor.Gaussian{SD: 1e-5}, x.Minus(y))
	if _, err := chain.Run(t.Context(), zigzag.Subsampled{Model: g}, chain.Settings{Draws: 2000}); err != nil {
		t.Error(err)
	}
}

// Variables that move in step have the right marginals, so their products are tested too.
func TestAFlatTargetMixes(t *testing.T) {
	testkit.Statistical(t)
	t.Parallel()
	g := new(factorgraph.Graph)
	for range 2 {
		g.Bounded(0.5, 0, 1)
		g.Circular(1)
		g.Add(factor.Gaussian{Mean: 0.5, SD: 1e3}, g.Bounded(0.25, 0, 1))
	}
	widths := []float64{1, 2 * math.Pi, 1, 1, 2 * math.Pi, 1}
	for _, sampler := range samplersOf(g) {
		e := testkit.Measure(t, testkit.Begin(t, sampler), 8000, func(dst []float64, draw engine.Draw) []float64 {
			for i, x := range draw.Values {
				for k := 1.0; k <= 8; k++ {
					dst = append(dst, math.Cos(k*math.Pi*x/widths[i]))
				}
				for j, y := range draw.Values[:i] {
					dst = append(dst, math.Cos(2*math.Pi*(x/widths[i]-y/widths[j])))
				}
			}
			return dst
		})
		if err := e.AgainstZero(); err != nil || slices.Max(e.Error) > 0.05 {
			t.Errorf("%T: %v, with errors up to %.3f", sampler, err, slices.Max(e.Error))
		}
	}
}
