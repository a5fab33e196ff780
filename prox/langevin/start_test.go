package langevin_test

import (
	"math"
	"testing"

	"example.com/carom/chain"
	"example.com/carom/internal/testkit"
	"example.com/carom/prox"
	"example.com/carom/prox/langevin"
)

func samplersOf(p langevin.Problem) []chain.Sampler {
	return []chain.Sampler{langevin.MYULA{Model: p}, langevin.MYUULA{Model: p}, langevin.SKROCK{Model: p, Stages: 2}, langevin.PMALA{Model: p}}
}

// quartic has modes at −2 and 2, and a gradient that is Lipschitz only near them.
type quartic struct{}

func (quartic) Value(x []float64) float64  { return 2 * (x[0]*x[0] - 4) * (x[0]*x[0] - 4) }
func (quartic) Gradient(grad, x []float64) { grad[0] = 8 * x[0] * (x[0]*x[0] - 4) }

func TestFurtherChainsFindASecondModeAndTheFirstStays(t *testing.T) {
	for _, sampler := range samplersOf(langevin.Problem{Start: []float64{2}, Smooth: quartic{}, Lipschitz: 150}) {
		for seed := range uint64(3) {
			one := testkit.Must(chain.Run(t.Context(), sampler, chain.Settings{Draws: 20, Seed: seed}))
			four := testkit.Must(chain.Run(t.Context(), sampler, chain.Settings{Draws: 80, Seed: seed, Chains: 4}))
			if !(one.Mean[0] > 1.5 && four.RHat[0] > 2) {
				t.Errorf("%T, seed %d: one chain has the mean %.1f, and four have R-hat %.2f", sampler, seed, one.Mean[0], four.RHat[0])
			}
		}
	}
}

func TestPMALAsStartsAndQuantilesStayInABox(t *testing.T) {
	p := langevin.Problem{Start: make([]float64, 12), Prox: prox.Box{Low: -1, High: 2}}
	r := testkit.Must(chain.Run(t.Context(), langevin.PMALA{Model: p}, chain.Settings{Draws: 400, Chains: 4}))
	lower, upper := r.Quantile(1e-4), r.Quantile(1-1e-4)
	for i, mean := range r.Mean {
		if !(math.Abs(mean-0.5) < 5*r.MCSE[i] && lower[i] >= -1 && upper[i] <= 2) {
			t.Errorf("variable %d is %.3f ± %.3f, from %v to %v", i, mean, r.MCSE[i], lower[i], upper[i])
		}
	}
}
