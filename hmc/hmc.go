// Package hmc is Hamiltonian Monte Carlo for an image, with a Metropolis test that makes it exact.
//
// All pixels move at once along a leapfrog path, so a step costs one blur of the whole image, by a transform if that is
// faster. That suits a wide PSF and a volume, where each of the bouncy sampler's events would cost a large convolution.
package hmc

import (
	"context"
	"errors"

	"example.com/carom/internal/engine"
)

// A Model is an *imaging.Posterior. Flow's types are internal, so there can be no others.
type Model interface {
	// Flow is called by the sampler.
	Flow(ctx context.Context, env engine.Env) (engine.Flow, error)
}

// Sampler is for chain.Run. It tunes its step during warm-up, so that about three paths in four are accepted.
//
// Duane, Kennedy, Pendleton and Roweth (1987), "Hybrid Monte Carlo".
// Neal (2011), "MCMC using Hamiltonian dynamics".
type Sampler struct{ Model Model }

// Exact reports true: the draws converge to the posterior itself.
func (Sampler) Exact() bool { return true }

// Start is called by chain.Run.
func (s Sampler) Start(ctx context.Context, env engine.Env) (engine.Process, error) {
	if s.Model == nil {
		return nil, errors.New("the sampler has no Model")
	}
	flow, err := s.Model.Flow(ctx, env)
	if err != nil {
		return nil, err
	}
	return &process{Flow: flow, key: env.Key.Child(-3), course: course{step: flow.LongestStep()}}, nil
}
