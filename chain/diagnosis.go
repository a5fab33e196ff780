package chain

import (
	"cmp"
	"context"
	"slices"

	"example.com/carom/internal/parallel"
)

// A diagnosis is what the mixingTest finds.
type diagnosis struct{ variables, energy faults }

// diagnose takes the pool of the records' draws, and what its variables must meet.
func diagnose(
	ctx context.Context, scheduler *parallel.Scheduler, records []*record, p *pool, want demand,
) (d diagnosis, err error) {
	if p.draws < pilotDraws {
		return d, nil
	}
	if d.variables, err = newMixingTest(p, want).run(ctx, scheduler); err != nil {
		return d, err
	}
	d.energy, err = diagnoseEnergy(ctx, scheduler, records)
	return d, err
}

// faults holds the variables that fail the test.
type faults struct {
	slow        suspects // are worth too few independent draws
	disagreeing suspects // have means that differ between the chains
	drifting    suspects // were still on their way when warm-up ended
}

// mixed reports whether there is no fault that more draws would mend.
func (f *faults) mixed() bool { return f.slow.count+f.disagreeing.count == 0 }

func (f *faults) join(other faults) {
	f.slow.join(other.slow)
	f.disagreeing.join(other.disagreeing)
	f.drifting.join(other.drifting)
}

// suspects counts the variables that have one fault, and keeps the worst few, in order.
type suspects struct {
	count int
	worst []suspect
}

type suspect struct {
	variable int
	severity float64
}

const mostNamed = 5

func (s *suspects) add(variable int, severity float64) {
	s.join(suspects{1, []suspect{{variable, severity}}})
}

func (s *suspects) join(other suspects) {
	s.count, s.worst = s.count+other.count, append(s.worst, other.worst...)
	slices.SortStableFunc(s.worst, func(a, b suspect) int { return cmp.Compare(b.severity, a.severity) })
	s.worst = s.worst[:min(len(s.worst), mostNamed)]
}
