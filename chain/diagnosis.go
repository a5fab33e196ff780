package chain

import (
	"cmp"
	"slices"
)

// A diagnosis holds the variables that fail the mixingTest.
type diagnosis struct {
	slow        suspects // are worth too few independent draws
	disagreeing suspects // have means that differ between the chains
	drifting    suspects // were still on their way when warm-up ended
}

// mixed reports whether there is no fault that more draws would mend.
func (d *diagnosis) mixed() bool { return d.slow.count+d.disagreeing.count == 0 }

func (d *diagnosis) join(other diagnosis) {
	d.slow.join(other.slow)
	d.disagreeing.join(other.disagreeing)
	d.drifting.join(other.drifting)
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
