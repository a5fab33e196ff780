package weights

import (
	"context"
	"errors"
	"math"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/pixel/prior"
)

// UnevenAlpha returns the α of greatest marginal likelihood under any data term, from a first guess. It takes
// MacKay's steps ("Bayesian interpolation", 1992): the degrees of freedom that the data fix, over what
// the mean spends of them. Under a wide PSF or much noise they hardly leave the guess, so EstimateWeights should make that if it can.
func UnevenAlpha(ctx context.Context, env engine.Env, data Data, alpha float64) (_ float64, complete bool, _ error) {
	const rounds, mostStep = 12, 1.5
	l := newLearner(env, data, 1/alpha, prior.TV(prior.Even(alpha)))
	strongest := strongestPrior * math.Sqrt(l.Outline().Precision())
	for round := range rounds {
		deviation, err := l.Step(env.UntilLate(ctx), l.mean)
		if errors.Is(err, engine.ErrLate) {
			return alpha, false, nil
		}
		if err != nil {
			return 0, false, err
		}
		moments := l.prior.Measure(0, l.mean, deviation)
		spent, free := 0.0, float64(len(l.mean)-1)-l.WallShare(deviation)
		for at, square := range moments.Squares {
			if whole := square + moments.Variances[at]; whole > 0 {
				force := alpha * l.Unit * moments.Length(at) / whole
				spent, free = spent+force*square, free-force*moments.Variances[at]
			}
		}
		if round > 1 && spent > 0 { // the first curvatures are too far off
			alpha = min(strongest, alpha*max(1/mostStep, min(mostStep, free/spent)))
		}
		l.prior.Reweigh(0, prior.Even(alpha), moments)
	}
	return alpha, true, nil
}
