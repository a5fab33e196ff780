// Package langevin has the Langevin samplers for an energy f + g, where f is
// smooth and g has a proximal operator.
//
// [MYULA], [MYUULA] and [SKROCK] are approximate: they replace g by its
// Moreau-Yosida envelope, and take steps of finite length. [PMALA] corrects both
// errors, and is exact. Steps are δ in x − δ∇U + √(2δ)·z, and are chosen from
// L = Lipschitz + 1/λ, the Lipschitz constant of the smoothed gradient.
//
// One draw of a chain follows about a hundred gradients, and its moments also use
// the steps between.
package langevin

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"example.com/carom/internal/engine"
)

// A Model is a [Problem], or an *imaging.Posterior. Splitting's types are internal, so
// there can be no others.
type Model interface {
	// Splitting is called by the samplers.
	Splitting(ctx context.Context, env engine.Env) (engine.Splitting, error)
}

// ErrDiverged is the error of a chain whose step is too long.
var ErrDiverged = errors.New("the chain diverged")

// MYULA is the Moreau-Yosida unadjusted Langevin algorithm. It is approximate.
//
// Durmus, Moulines and Pereyra (2018), "Efficient Bayesian computation by proximal Markov chain
// Monte Carlo: when Langevin meets Moreau".
type MYULA struct {
	Model Model
	// Lambda is the envelope's λ. The default is 1/Lipschitz, and for an image
	// the lesser of 4σ² and 0.002/α².
	Lambda float64
	// Step is δ. The default is 1/L, and 2/L may be unstable.
	Step float64
}

// MYUULA is the underdamped form of MYULA, with friction 2 and the inverse mass
// ξ = L, so that the stiffest direction is critically damped. It is approximate.
//
// Cheng, Chatterji, Bartlett and Jordan (2018), "Underdamped Langevin MCMC: a non-asymptotic analysis".
// Goldman, Sell and Singh (2022), "Gradient-based Markov chain Monte Carlo for Bayesian
// inference with non-differentiable priors".
type MYUULA struct {
	Model  Model
	Lambda float64 // as in MYULA
	// Step is ν, which goes as far as a δ of ν/2. The default is 2/L.
	Step float64
}

// SKROCK is the stabilised method of Pereyra, Vargas-Mieles and Zygalakis. With s
// gradients it takes a step of up to about 2s²/L. It is approximate.
//
// Pereyra, Vargas-Mieles and Zygalakis (2020), "Accelerating proximal Markov chain Monte Carlo
// by using an explicit stabilized method".
type SKROCK struct {
	Model  Model
	Lambda float64 // as in MYULA
	// Stages is s, and Step is δ. Either follows from the other. With neither, an image
	// takes a step of about 0.6 of a pixel's variance, and any other model 10 stages and
	// half the longest step.
	Stages int
	Step   float64
}

// PMALA is the proximal Metropolis-adjusted Langevin algorithm. It is exact even
// where the prox is not, because its proposal depends on nothing but the position.
//
// Pereyra (2016), "Proximal Markov chain Monte Carlo algorithms".
type PMALA struct {
	Model Model
	// Lambda is the envelope's λ, which affects only speed. The default is the step.
	Lambda float64
	// Step is δ. By default it is tuned during warm-up, to accept 57% of the proposals.
	Step float64
}

// Exact reports false.
func (MYULA) Exact() bool { return false }

// Exact reports false.
func (MYUULA) Exact() bool { return false }

// Exact reports false.
func (SKROCK) Exact() bool { return false }

// Exact reports true.
func (PMALA) Exact() bool { return true }

// Start is called by chain.Run.
func (s MYULA) Start(ctx context.Context, env engine.Env) (engine.Process, error) {
	return start(ctx, env, s.Model, plan{method: engine.MYULA, lambda: s.Lambda, step: s.Step})
}

// Start is called by chain.Run.
func (s MYUULA) Start(ctx context.Context, env engine.Env) (engine.Process, error) {
	return start(ctx, env, s.Model, plan{method: engine.MYUULA, lambda: s.Lambda, step: s.Step})
}

// Start is called by chain.Run.
func (s SKROCK) Start(ctx context.Context, env engine.Env) (engine.Process, error) {
	return start(ctx, env, s.Model, plan{method: engine.SKROCK, lambda: s.Lambda, step: s.Step, stages: s.Stages})
}

// Start is called by chain.Run.
func (s PMALA) Start(ctx context.Context, env engine.Env) (engine.Process, error) {
	return start(ctx, env, s.Model, plan{method: engine.PMALA, lambda: s.Lambda, step: s.Step})
}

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
	return interruptible{newProcess(env, splitting.(engine.Potential[float64]), p)}, nil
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
