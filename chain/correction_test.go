package chain_test

import (
	"context"
	"math"
	"testing"

	"example.com/carom/chain"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/testkit"
)

// corrected gives a spiral's draws a control that cancels 30% of each, and corrections that cancel 60% more.
type corrected struct{ spiral }

func (c corrected) Start(ctx context.Context, env engine.Env) (engine.Process, error) {
	process, err := c.spiral.Start(ctx, env)
	return &correctedProcess{Process: process, total: make([]float32, c.variables)}, err
}

type correctedProcess struct {
	engine.Process
	draws int
	total []float32
}

func (p *correctedProcess) Step(ctx context.Context) (engine.Draw, error) {
	draw, err := p.Process.Step(ctx)
	for i, x := range draw.Values {
		draw.Control, draw.Covariance = append(draw.Control, 0.3*x), append(draw.Covariance, 0.3)
		p.total[i] += 0.6 * float32(x)
	}
	if p.draws++; engine.CorrectionIsDue(p.draws) {
		draw.Correction = p.total
	}
	return draw, err
}

func TestCorrectionsSharpenTheMeansAndTheErrorFollows(t *testing.T) {
	// The larger model keeps its batches in bytes. With under 8 of them a control's weight stays 1, so a tenth of each draw is left.
	for _, variables := range []int{5000, 140_000} {
		for _, draws := range []int{3, 6, 12, 28} {
			r := testkit.Must(chain.Run(t.Context(), corrected{spiral{variables: variables}}, chain.Settings{Draws: draws, Workers: 1}))
			var real, claimed, variance float64
			for i, mean := range r.Mean {
				real, claimed, variance = real+mean*mean, claimed+r.MCSE[i]*r.MCSE[i], variance+r.SD[i]*r.SD[i]
			}
			n := float64(variables)
			want, tolerance := 0.1*0.1*n/float64(draws), 4*math.Sqrt(2/n)
			const pooled = 200 // variables, in the smallest stratum, which give the batches' correlation
			if math.Abs(real/want-1) > tolerance || math.Abs(claimed/want-1) > 4*math.Sqrt(2.0/pooled) {
				t.Errorf("%d draws of %d: the squared error is %.3g, and claimed as %.3g, want %.3g", draws, variables, real, claimed, want)
			}
			if draws == 28 && math.Abs(variance/n-1) > tolerance {
				t.Errorf("%d draws of %d: the variance is %.3g", draws, variables, variance/n)
			}
		}
	}
}
