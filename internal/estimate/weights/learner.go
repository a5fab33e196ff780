package weights

import (
	"context"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/forward"
	"example.com/carom/internal/pixel/precondition"
	"example.com/carom/internal/pixel/prior"
)

// A learner is the Gaussian that follows a posterior, with weights that can change between its steps.
type learner struct {
	*precondition.Solver
	*forward.Model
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
	return &learner{precondition.NewSolver(f, f.NewQuadratics(), precondition.NewSurrogate(f.Energy, env.Scheduler), precondition.Start(f)), data.Model}
}

func (l *learner) step(ctx context.Context) error {
	if err := l.Linearise(); err != nil {
		return err
	}
	return l.Improve(ctx, engine.Env{})
}

// residuals returns the mean's squared residuals, and the degrees of freedom that the fit leaves them.
func (l *learner) residuals(ctx context.Context) (squares, freedom float64, _ error) {
	_, err := l.Value(ctx, l.Solver.Mean)
	_, determined := l.Determined()
	return 2 * l.LastValue(dataTerm), float64(l.SeenCount) - determined, err
}
