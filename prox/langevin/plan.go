package langevin

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"example.com/carom/internal/engine"
)

// A plan is a sampler's settings. Once resolved, they are in the potential's unit.
type plan struct {
	method                  engine.Method
	lambda, step, lipschitz float64
	stages                  int
	tune                    bool // the step
	gradientsPerDraw        int
	// asked is the plan as it came, if the potential is Reflected. Its stiffness is then measured, and differs from chain to chain.
	asked *plan
}

func start(ctx context.Context, env engine.Env, model Model, p plan) (engine.Process, error) {
	switch {
	case model == nil:
		return nil, errors.New("the sampler has no Model")
	case !(p.lambda >= 0 && p.step >= 0) || math.IsInf(p.lambda+p.step, 1):
		return nil, errors.New("λ and the step must be positive numbers")
	case p.stages < 0 || p.stages == 1 || p.stages > mostStages:
		return nil, fmt.Errorf("SK-ROCK needs from 2 to %d stages", mostStages)
	}
	splitting, err := model.Splitting(ctx, env)
	if err != nil {
		return nil, err
	}
	if p, err = p.resolve(splitting.Facts()); err != nil {
		return nil, err
	}
	if single, ok := splitting.(engine.Potential[float32]); ok {
		return newProcess(env, single, p), nil
	}
	return newProcess(env, splitting.(engine.Potential[float64]), p), nil
}

func (p plan) resolve(facts engine.Facts) (plan, error) {
	if facts.Reflected {
		p.asked = new(p)
	}
	if p.method == engine.PMALA {
		p.tune, p.step = p.step == 0, cmp.Or(p.step, 1/cmp.Or(facts.Lipschitz, 1))
	} else {
		p.lambda = cmp.Or(p.lambda, facts.Lambda, 1/facts.Lipschitz)
		if math.IsInf(p.lambda, 1) {
			return p, errors.New("with no smooth term there is no default λ: set Lambda")
		}
		p.lipschitz = facts.Lipschitz + 1/p.lambda
	}
	switch p.method {
	case engine.MYULA:
		p.step = cmp.Or(p.step, 1/p.lipschitz)
	case engine.MYUULA:
		p.step = cmp.Or(p.step, 2/p.lipschitz)
	case engine.SKROCK:
		p.stages, p.step = chooseStages(p.stages, p.step, p.lipschitz, facts.Variance)
	}
	// The statistics should cost little beside the steps, but control variates need more draws.
	p.gradientsPerDraw = 128
	if facts.Controlled {
		p.gradientsPerDraw = 24
	}
	area := facts.Unit * facts.Unit
	p.lambda, p.step, p.lipschitz = p.lambda/area, p.step/area, p.lipschitz*area
	return p, nil
}
