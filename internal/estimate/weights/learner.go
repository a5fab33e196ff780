package weights

import (
	"context"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/forward"
	"example.com/carom/internal/pixel/precondition"
	"example.com/carom/internal/pixel/prior"
)

// A learner is the Gaussian that follows a posterior, with weights that can change between its steps.
type learner struct {
	*precondition.Local
	*forward.Model
	data  energy.Quadratic
	prior *prior.Quadratic
	mean  []float32
}

// Data is what a prior is learnt from.
type Data struct {
	*forward.Model
	Term energy.Term
	// Sigma is the noise of a typical observation.
	Sigma float64
	// Gain is that of photons, or zero for other noise.
	Gain float64
	// Positive is as in energy.Energy.
	Positive bool
}

func newLearner(env engine.Env, data Data, unit float64, norms ...prior.Norm) *learner {
	terms := []energy.Term{dataTerm: data.Term, priorTerm: prior.New(data.Grid, norms...)}
	f := energy.NewField(&energy.Energy{Canvas: data.Canvas, Terms: terms, Positive: data.Positive}, unit, env.Scheduler)
	quadratics := f.NewQuadratics()
	return &learner{precondition.NewLocal(f, quadratics, env.Key), data.Model, quadratics[dataTerm], quadratics[priorTerm].(*prior.Quadratic), precondition.Start(f)}
}

// residuals returns the mean's squared residuals, and the degrees of freedom that the fit leaves them,
// which a deviation shows: the data term's curvature along it is the number that the fit takes.
func (l *learner) residuals(ctx context.Context, deviation []float32) (squares, freedom float64, _ error) {
	var at [3]float64
	moved := make([]float32, len(l.mean))
	for k := range at {
		vec.Blend(moved, 1, l.mean, float32(k-1), deviation, 0, deviation)
		if _, err := l.Value(ctx, moved); err != nil {
			return 0, 0, err
		}
		at[k] = l.LastValue(dataTerm)
	}
	return 2 * at[1], float64(l.SeenCount) - float64(l.Gains[dataTerm])*(at[0]-2*at[1]+at[2]), nil
}
