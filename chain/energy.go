package chain

import (
	"context"
	"slices"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/parallel"
)

// An energyTrace holds the energy, which is minus the log density, at evenly spaced draws. It is often
// a sampler's slowest direction, and shows a drift that each variable hides in its own faster motion.
type energyTrace struct{ thinnedDraws }

func newEnergyTrace() energyTrace { return energyTrace{thinnedDraws{wanted: 256, spacing: 1}} }

// follow is called after each draw. Among many variables the energy is always slow, and matters little to any.
func (t *energyTrace) follow(ctx context.Context, process engine.Process, s *statistics) error {
	meter, ok := process.(engine.EnergyMeter)
	if !ok || s.variables() > fewVariables || !t.due(s.draws) {
		return nil
	}
	energy, known, err := meter.Energy(ctx)
	if known && err == nil {
		t.offer(s.draws, []float64{energy})
	}
	return err
}

func (t *energyTrace) sync(c *codec.Codec) {
	if c.Reading() {
		*t = newEnergyTrace()
	}
	if c.Since(2) {
		t.thinnedDraws.sync(c)
		c.Require(t.allHave(1), codec.ErrMalformed)
	}
}

// statistics returns those of the trace, or nil if it is too short to judge, or flat.
func (t *energyTrace) statistics() *statistics {
	if len(t.draws) < pilotDraws || !slices.ContainsFunc(t.draws, func(e []float64) bool { return e[0] != t.draws[0][0] }) {
		return nil
	}
	s := newStatistics(0)
	for _, energy := range t.draws {
		if s.add(engine.Draw{Values: energy}) != nil {
			return nil
		}
	}
	return s
}

// diagnoseEnergy tests the energy as if it were a variable.
func diagnoseEnergy(ctx context.Context, scheduler *parallel.Scheduler, records []*record) (faults, error) {
	var traces []*statistics
	for _, r := range records {
		if s := r.energies.statistics(); s != nil {
			traces = append(traces, s)
		}
	}
	if len(traces) == 0 {
		return faults{}, nil
	}
	// Its mean is not a result. It need only have crossed its range many times.
	return newMixingTest(newPool(traces), demand{ess: 50, correlation: 1}).run(ctx, scheduler)
}
