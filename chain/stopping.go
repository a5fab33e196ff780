package chain

import (
	"context"

	"example.com/carom/internal/codec"
)

const (
	// leastDraws is how many draws of a chain make an ESS good enough to stop on.
	leastDraws = 96
	// leastPooledDraws do so where thousands of variables with control variates share the estimate of the error.
	leastPooledDraws = 64
	// hopelessDraws of a chain that are not worth leastESS will hardly ever be worth more.
	hopelessDraws = 1 << 20
)

// A pursuit is how far a run has come towards its target for the ESS.
type pursuit struct {
	ess   float64 // pooled, at the last look
	draws int     // of a chain, then
	// deadline is the draws of a chain at which the wait for slow variables and for
	// chains that disagree ends. It is zero until there is nothing else to wait for.
	deadline int
	// over means that the run has met its target or given up.
	over bool
}

// sync leaves ess and draws to the header, which has them in another place.
func (p *pursuit) sync(c *codec.Codec, target float64) {
	if !c.Since(2) {
		p.over = target > 0 && p.ess >= target
		return
	}
	codec.Natural(c, &p.deadline)
	c.Bool(&p.over)
}

// deadline returns how many draws a chain may take in all, if it took the given ones to reach the pooled
// ESS. A small model may take many times as long again, and a large one as long again.
func deadline(draws, variables int) int {
	const leastFactor, mostFactor, cheapValues = 2, 64, 1 << 24
	return max(leastFactor*draws, min(mostFactor*draws, cheapValues/variables))
}

func (s *statistics) drawsToStop() int {
	if s.controlled() && s.variables() > fewVariables {
		return leastPooledDraws
	}
	return leastDraws
}

// measureESS decides whether the run has met its target: the pooled ESS is reached, and every variable has mixed.
func (r *run) measureESS(ctx context.Context) error {
	draws, scheduler := r.draws(), r.chains[0].env.Scheduler
	if r.ESS == 0 || draws < r.lead().drawsToStop() || r.lead().variables() > fewVariables && r.pursuit.premature(draws, r.ESS) {
		return nil
	}
	p := newPool(r.stats(0))
	size, err := p.estimateAll(ctx, scheduler, func(int, estimate) {})
	if err != nil {
		return err
	}
	r.pursuit.ess, r.pursuit.draws = size.pooled, draws
	if r.pursuit.deadline == 0 && size.withinChains >= r.ESS {
		r.pursuit.deadline = deadline(draws, p.variables())
	}
	switch {
	case r.pursuit.deadline > 0 && draws >= r.pursuit.deadline,
		r.Time == 0 && r.Draws == 0 && draws >= hopelessDraws && size.withinChains < leastESS:
		r.pursuit.over = true
	case size.pooled >= r.ESS:
		d, err := diagnose(ctx, scheduler, r.records(), p, demandToStop(p, size.pooled))
		r.pursuit.over = d.variables.mixed() && d.energy.mixed() || r.ESS < leastESS // so low a target asks for no more than a glance
		return err
	}
	return nil
}

// premature reports whether the last look showed that another, which costs a large model as much as a few draws, would find the target out of reach.
func (p *pursuit) premature(draws int, target float64) bool {
	const luck, longestGap = 1.03, 1.5 // the ESS can grow a little faster than the draws
	growth := float64(draws) / float64(p.draws)
	return p.deadline == 0 && growth < longestGap && luck*growth*p.ess < target
}

// drawsWanted estimates how many draws of a chain the target will take.
func (p *pursuit) drawsWanted(target float64) float64 {
	wanted := float64(p.draws) * target / p.ess
	if p.deadline > 0 && !p.over && (p.ess >= target || wanted > float64(p.deadline)) {
		return float64(p.deadline)
	}
	return wanted
}
