// Package langevin has the Langevin samplers for an energy f + g, where f is
// smooth and g has a proximal operator.
//
// [MYULA], [MYUULA] and [SKROCK] are approximate: they replace g by its
// Moreau-Yosida envelope, and take steps of finite length. [PMALA] corrects both
// errors, and is exact. Steps are δ in x − δ∇U + √(2δ)·z, and are chosen from
// L = Lipschitz + 1/λ, the Lipschitz constant of the smoothed gradient.
//
// One draw of a chain follows about a hundred gradients, and its moments also use
// the steps between. With control variates it follows about two dozen.
//
// An image of positive pixels is reflected at zero, and each kink of its prior is rounded over a length in
// proportion to λ, in place of the envelope. Its λ and its steps are those of a typical pixel, and scale with each pixel's
// variance. Its Lipschitz constant is measured at the start, and it too has a draw after some two dozen gradients.
package langevin

import (
	"context"
	"errors"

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
	// the lesser of 4σ² and 0.002/α², or with positive pixels about 1% of a pixel's variance.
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
