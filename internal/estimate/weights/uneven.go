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
		if err := l.step(env.UntilLate(ctx)); errors.Is(err, engine.ErrLate) {
			return alpha, false, nil
		} else if err != nil {
			return 0, false, err
		}
		_, free := l.Determined()
		squares, variances := l.Moments(0)
		length := l.Prior.Length(0)
		spent := alpha * l.Unit * env.Scheduler.Sum(len(squares), func(from, to int) (sum float64) {
			for at := from; at < to; at++ {
				sum += float64(length(squares[at], variances[at]) * squares[at] / (squares[at] + variances[at] + 1e-30))
			}
			return sum
		})
		if round > 1 && spent > 0 { // the first curvatures are too far off
			alpha = min(strongest, alpha*max(1/mostStep, min(mostStep, (free-1)/spent)))
		}
		l.Prior.Reweigh(0, alpha, nil, nil)
		l.Prior.Refit(0, squares, variances)
	}
	return alpha, true, nil
}
