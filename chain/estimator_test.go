package chain_test

import (
	"context"
	"math"
	"testing"

	"example.com/carom/chain"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/testkit"
)

// uneven gives every fifth of a spiral's variables a variance of 4. Its control is the
// gradient, as if every variance were 1, and it claims a covariance for that.
type uneven struct {
	spiral
	claimed float64
}

const wideStep, wideSD = 5, 2

func (u uneven) Start(ctx context.Context, env engine.Env) (engine.Process, error) {
	process, err := u.spiral.Start(ctx, env)
	return unevenProcess{process, u.claimed}, err
}

type unevenProcess struct {
	engine.Process
	claimed float64
}

func (p unevenProcess) Step(ctx context.Context) (engine.Draw, error) {
	draw, err := p.Process.Step(ctx)
	draw.Control, draw.Covariance = append(draw.Control, draw.Values...), []float64{p.claimed}
	for i := 0; i < len(draw.Values); i += wideStep {
		draw.Values[i], draw.Control[i] = draw.Values[i]*wideSD, draw.Control[i]/wideSD
	}
	return draw, err
}

func TestControlsSharpenTheVariancesOfWideVariables(t *testing.T) {
	testkit.Statistical(t)
	const variables, wide, draws = 1000, 1000 / wideStep, 2000
	measure := func(claimed float64) (z, meanSquaredError float64) {
		r := testkit.Must(chain.Run(t.Context(), uneven{spiral{variables: variables}, claimed}, chain.Settings{Draws: draws}))
		bias := 0.0
		for i := 0; i < variables; i += wideStep {
			miss := r.SD[i]*r.SD[i] - wideSD*wideSD
			bias, meanSquaredError = bias+miss/wide, meanSquaredError+miss*miss/wide
		}
		return bias / math.Sqrt((meanSquaredError-bias*bias)/wide), meanSquaredError
	}
	// At a weight of 1 the estimate would be the mean of 3z² + 1.
	const unweighted = 2 * 3 * 3.0 / draws
	if z, got := measure(1); math.Abs(z) > 4 || got > unweighted*(1-4*math.Sqrt(2.0/wide)) {
		t.Errorf("the bias is %.1f standard errors, and the mean squared error %g against %g", z, got, unweighted)
	}
	if z, _ := measure(1.02); math.Abs(z) <= 4 {
		t.Error("a covariance 2% too large went unnoticed")
	}
}
