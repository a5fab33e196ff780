package sweep

import "math"

// shiftCoarsely proposes new values for the last standard coordinates. Those belong to the shared
// variables and to the broadest patterns, which tiles move only slowly. A stride above 1 takes in more of them.
//
// Cotter, Roberts, Stuart and White (2013), "MCMC methods for functions: modifying old algorithms to make them faster".
func (p *process) shiftCoarsely(tuning bool) {
	p.near.standardise(p.standard, p.latent, p.x)
	count := float64(len(p.latent.shared)) + 4*max(1, p.coarse.size*p.coarse.size)
	coarse := p.standard[int(max(0, float64(len(p.standard))-count)):]
	kept, fresh := p.coarse.shares()
	expected, firstShared := 0.0, len(coarse)-len(p.sharedCentre)
	for k, noise := range p.normals(len(coarse)) {
		centre := 0.0
		if k >= firstShared {
			if centre = p.sharedCentre[k-firstShared]; tuning && !math.IsNaN(0*coarse[k]) {
				p.sharedCentre[k-firstShared] += (coarse[k] - centre) * 4 / (p.coarse.steps + 8)
			}
		}
		from := coarse[k] - centre
		to := kept*from + fresh*float64(noise)
		coarse[k], expected = centre+to, expected+(to*to-from*from)/2
	}
	copy(p.proposed, p.x)
	p.near.place(p.proposed, p.latent, p.standard)
	p.accepts(p.energyAt(p.proposed)-p.energyAt(p.x)-expected, &p.coarse, tuning)
}
