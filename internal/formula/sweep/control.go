package sweep

import "example.com/carom/internal/codec"

// leastControlled is the fewest variables that get control variates. In a smaller model any one may be the
// answer, with its quantiles, and those would be no better for a sharper mean.
const leastControlled = 1024

// A control is the covariance of a Gaussian near the posterior, times the gradient. Its mean is
// zero, and it is nearly the draw's distance from the posterior mean.
type control struct {
	values []float64
	// The trial counts sweeps, and sums the squared distances from the centre without and with the control.
	trials         int
	plain, sharper float64
}

func (v *control) pays() bool { return v.trials == trialSweeps && v.sharper < 0.75*v.plain }

func (v *control) sync(c *codec.Codec) {
	codec.Natural(c, &v.trials)
	c.Float(&v.plain, &v.sharper)
}

// controllable leaves out graphs with scales. Those are their slowest variables, and the control would not help them.
func (p *process) controllable() bool {
	return p.scales == nil && p.latent.tiled() && len(p.x) >= leastControlled
}

// findControl relies on the latent group having every variable, in order.
func (p *process) findControl() []float64 {
	c := &p.control
	if c.values == nil {
		c.values = make([]float64, len(p.x))
	}
	p.refit()
	p.latent.Gather(p.x)
	p.near.covariance(c.values, p.latent.Gradient())
	for _, i := range p.chart.transformed {
		c.values[i] = 0 // it is in the units of the coordinate
	}
	return c.values
}

func (p *process) tryControl() {
	c := &p.control
	for i, value := range p.findControl() {
		offset := p.x[i] - p.near.mean[i]
		c.plain, c.sharper = c.plain+offset*offset, c.sharper+(offset-value)*(offset-value)
	}
	c.trials++
}
