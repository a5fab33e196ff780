package factorgraph_test

import (
	"errors"
	"math"
	"testing"

	"example.com/carom/chain"
	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/factor"
	"example.com/carom/internal/testkit"
	"example.com/carom/lbps"
	"example.com/carom/metropolis"
	"example.com/carom/zigzag"
)

// samplersOf returns the samplers that serve any graph.
func samplersOf(g *factorgraph.Graph) []chain.Sampler {
	return []chain.Sampler{lbps.Sampler{Model: g}, lbps.Global{Model: g}, zigzag.Sampler{Model: g}, metropolis.Sampler{Model: g}}
}

// twoWells has modes at −20 and 20, with a barrier of 40 between.
type twoWells struct{}

func (twoWells) Value(x []float64) float64 { return 2 * math.Abs(math.Abs(x[0])-20) }
func (twoWells) Lipschitz() float64        { return 2 }
func (twoWells) Gradient(grad, x []float64) {
	grad[0] = math.Copysign(2, x[0]*(math.Abs(x[0])-20))
}

func TestFurtherChainsFindASecondModeAndTheFirstStays(t *testing.T) {
	g := new(factorgraph.Graph)
	x, y := g.Variable(20), g.Variable(0)
	g.Add(twoWells{}, x)
	g.Add(factor.Laplace{Scale: 1}, y)
	g.Add(factor.Logistic{}, factorgraph.Dot([]float64{0.01, 1}, []factorgraph.Variable{x, y}))
	samplers := append(samplersOf(g), zigzag.Subsampled{Model: g},
		lbps.Hamiltonian{Model: g, Mean: []float64{0, 0}, SD: []float64{10, 1}})
	for _, sampler := range samplers {
		for seed := range uint64(2) {
			one := testkit.Must(chain.Run(t.Context(), sampler, chain.Settings{Draws: 100, Seed: seed}))
			many := testkit.Must(chain.Run(t.Context(), sampler, chain.Settings{Draws: 400, Seed: seed, Chains: 8}))
			if !(one.Mean[x] > 15 && many.RHat[x] > 2 && len(many.Warnings) > 0) {
				t.Errorf("%T, seed %d: one chain has the mean %.1f, and many have R-hat %.2f", sampler, seed, one.Mean[x], many.RHat[x])
			}
		}
	}
}

func TestStartsAndQuantilesStayWithinTheWalls(t *testing.T) {
	g := new(factorgraph.Graph)
	g.Bounded(2.5, 2, 3)
	g.Circular(1)
	g.Add(factor.Laplace{Scale: 1}, g.Bounded(1, 0, math.Inf(1)))
	g.Add(own{value: func(x float64) float64 {
		if x >= 0 {
			t.Errorf("evaluated at %v", x)
		}
		return -x
	}, slope: func(float64) float64 { return -1 }}, g.Bounded(-1, math.Inf(-1), 0))
	low, high := []float64{2, 0, 0, math.Inf(-1)}, []float64{3, 2 * math.Pi, math.Inf(1), 0}
	for _, sampler := range samplersOf(g) {
		for _, draws := range []int{24, 2000} {
			r := testkit.Must(chain.Run(t.Context(), sampler, chain.Settings{Draws: draws, Chains: 4}))
			lower, upper := r.Quantile(1e-4), r.Quantile(1-1e-4)
			for i := range low {
				if !(lower[i] >= low[i] && upper[i] <= high[i]) {
					t.Errorf("%T, %d draws: variable %d has quantiles from %v to %v", sampler, draws, i, lower[i], upper[i])
				}
			}
		}
	}
}

// own is a user's convex factor of one input.
type own struct{ value, slope func(float64) float64 }

func (o own) Value(x []float64) float64  { return o.value(x[0]) }
func (o own) Gradient(grad, x []float64) { grad[0] = o.slope(x[0]) }
func (own) Convex()                      {}

func TestAFactorsPanicReachesTheCaller(t *testing.T) {
	broken := errors.New("broken")
	g := testkit.Field(10)
	g.Add(own{math.Abs, func(float64) float64 { panic(broken) }}, factorgraph.Variable(70))
	for _, sampler := range []chain.Sampler{
		lbps.Sampler{Model: g, Tile: 10}, zigzag.Sampler{Model: g, Tile: 10}, zigzag.Subsampled{Model: g},
	} {
		for _, settings := range []chain.Settings{{Workers: 1}, {Workers: 4}, {Workers: 4, Chains: 2}} {
			func() {
				defer func() {
					if got := recover(); got != broken {
						t.Errorf("%T, %d workers: recovered %v", sampler, settings.Workers, got)
					}
				}()
				_, _ = chain.Run(t.Context(), sampler, settings)
			}()
		}
	}
}
