package restore

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/chain"
	"example.com/carom/imageio"
	"example.com/carom/internal/picture"
	"example.com/carom/internal/problem"
)

// A Result sums the posterior up. Its pictures are in the observations' shape, upsampled, and in units of light.
// Under the sampler Mode, it has only a Mean, which is the mode, and the Signal. Under Quick, it has the
// Estimate, the SD, the Signal, the Residuals, and Regions whose errors and bounds are NaN.
type Result struct {
	// Fit holds the model, with all that was estimated.
	Fit *Fit
	// Warnings are the fit's, and then the run's. Always show them.
	Warnings []Warning

	// Estimate holds the restored picture, and its credible intervals.
	Estimate
	// SD is each pixel's standard deviation, MCSE the error that the run's length leaves in its mean, and RHat its split R-hat.
	SD, MCSE, RHat *imageio.Image
	// Draw is one plausible picture. Saved holds those that SaveDraws asks for, of one chain after another.
	Draw  *imageio.Image
	Saved []*imageio.Image
	// Signal is the observations without the offset, the exposure and the background. Residuals is what the Mean leaves
	// of it, in standard deviations of the noise. They are NaN where nothing is observed, and the residuals near a free boundary too.
	Signal, Residuals *imageio.Image

	// Scales, Regions and Comparisons answer the Questions, in their order.
	Scales      []Estimate
	Regions     []Interval
	Comparisons []Probability
	// Traces follow two pixels and the middle row through the run.
	Traces []Trace

	// Sampler is the one that was chosen, or empty after Merge. Exact says whether its draws have no bias.
	Sampler Sampler
	Exact   bool
	// Stopped means that Stop ended the run before any limit did, or that the mode had not converged.
	Stopped bool
	// ESS is the number of independent draws that would give the Mean as well. The rest count the work of all chains.
	ESS                       float64
	Draws, WarmUp, Iterations int
	Events, Gradients         int64
	Elapsed                   time.Duration

	*summariser
}

// An Estimate is a posterior mean, with the ends of its central credible interval.
type Estimate struct{ Mean, Lower, Upper *imageio.Image }

// A Trace is a mean over some pixels, by chain, at some evenly spaced draws.
type Trace struct {
	Name   string
	Chains [][]float64
}

// A summariser is what a result is made with, once the observations may be gone.
type summariser struct {
	*views
	depth    int
	problems []problem.Problem // without their observations
	signals  []func() *mat.Dense
}

func (f *Fit) newResult(v *views, colours []problem.Posterior) *Result {
	s := &summariser{views: v, depth: f.Observed.Depth}
	s.problems, _ = f.problems() // they have given the posteriors
	for c := range s.problems {
		s.problems[c].Observed = nil
	}
	for _, posterior := range colours {
		s.signals = append(s.signals, posterior.Signal())
	}
	return &Result{Fit: f, Warnings: slices.Concat(f.Warnings, v.doubts), summariser: s}
}

func (r *Result) takeSignal() {
	r.Signal = &imageio.Image{Planes: r.shape.Planes, Depth: r.depth}
	for _, signal := range r.signals {
		r.Signal.Channels = append(r.Signal.Channels, signal())
	}
	r.signals = nil
}

func (r *Result) warn(w Warning) { r.Warnings = append(r.Warnings, w) }

func (r *Result) summarise(c *chain.Result) {
	debug.FreeOSMemory() // the samplers' memory is free now, and the results are about to need it
	r.Exact, r.Stopped, r.ESS, r.Draws, r.WarmUp = c.Exact, c.Stopped, c.PooledESS, c.Draws, c.WarmUp
	r.Events, r.Gradients, r.Elapsed = c.Events, c.Gradients, c.Elapsed
	for k, text := range c.WarningsNaming(r.nameValue) {
		r.warn(Warning{Kind: Kind(c.Faults[k]), text: text})
	}
	r.answer(c.Views)
	image := func(values []float64) *imageio.Image { return picture.Image(r.shape, values) }
	r.Estimate, r.SD, r.MCSE, r.RHat, r.Draw = r.estimateOf(c, r.shape), image(c.SD), image(c.MCSE), image(c.RHat), image(c.Last)
	r.Mean.Depth = r.depth
	for _, draw := range slices.Concat(c.Saved...) {
		r.Saved = append(r.Saved, image(draw))
	}
	mean := c.Mean
	runtime.GC() // and so is that of the running statistics
	r.takeSignal()
	r.checkRegions(mean)
	r.checkFit()
	r.markGaps()
}

func (r *Result) nameValue(index int) string {
	name := r.name(r.pixel(index)).String()
	if r.shape.Channels > 1 {
		name += fmt.Sprintf(" of channel %d", 1+index/picture.Size(r.shape).Count())
	}
	return name
}

func (r *Result) bounds(c *chain.Result) (lower, upper []float64) {
	lower, upper = c.Quantile((1-r.level)/2), c.Quantile((1+r.level)/2)
	for k := 0; r.Fit.Positive && k < len(lower); k++ { // a view knows nothing of the walls
		lower[k] = max(0, lower[k])
	}
	return lower, upper
}

func (r *Result) estimateOf(c *chain.Result, shape imageio.Shape) Estimate {
	lower, upper := r.bounds(c)
	return Estimate{picture.Image(shape, c.Mean), picture.Image(shape, lower), picture.Image(shape, upper)}
}
