package leapfrog

import (
	"context"
	"errors"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/pixel/precondition"
)

// Settle moves a posterior's starting point along some paths, with no Metropolis test. They bring its energy to
// the typical level in a few units of time, where bounces, which keep their speed, take over a hundred.
// It ends at the first path, after the fewest, that changes the energy by no more than chance would.
func Settle(ctx context.Context, env engine.Env, posterior *precondition.Posterior) error {
	const fewestPaths, mostPaths, length, mostSteps = 3, 10, 1.5, 150
	f := newFlow(posterior)
	err, step := f.begin(ctx), f.LongestStep()
	for path := 0; path < mostPaths && err == nil; path++ {
		var energyError float64
		energyError, err = f.Propose(env.UntilLate(ctx), env.Key.Child(-4).Child(path), step, int(min(mostSteps, length/step)))
		if err != nil || engine.BlownUp(energyError, f.Variables()) {
			step /= 2
			continue
		}
		change := f.proposed - f.energy
		f.Accept()
		if path+1 >= fewestPaths && change*change < float64(f.Variables())/2 {
			break
		}
	}
	if errors.Is(err, engine.ErrLate) {
		return nil
	}
	return err
}
