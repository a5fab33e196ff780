package leapfrog

import (
	"context"
	"errors"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/pixel/precondition"
)

// Settle moves a posterior's starting point along some paths, with no Metropolis test. They bring its energy to
// the typical level in a few units of time, where bounces, which keep their speed, take over a hundred.
func Settle(ctx context.Context, env engine.Env, posterior *precondition.Posterior) error {
	const paths, length, mostSteps = 10, 1.5, 150
	f := newFlow(posterior)
	err, step := f.begin(ctx), f.LongestStep()
	for path := 0; path < paths && err == nil; path++ {
		var energyError float64
		energyError, err = f.Propose(env.UntilLate(ctx), env.Key.Child(-4).Child(path), step, int(min(mostSteps, length/step)))
		if err == nil && !engine.BlownUp(energyError, f.Variables()) {
			f.Accept()
		} else {
			step /= 2
		}
	}
	if errors.Is(err, engine.ErrLate) {
		return nil
	}
	return err
}
