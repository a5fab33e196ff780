package chain

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/parallel"
)

// A pool joins the statistics of independent chains, each weighted by its draws.
type pool struct {
	chains    []*estimator
	draws     int
	ranges    ranges
	agreement agreement // of two or more chains
}

func newPool(stats []*statistics) *pool {
	p := new(pool)
	for _, t := range stats {
		p.chains, p.draws = append(p.chains, newEstimator(t)), p.draws+t.draws
		if len(t.ranges) > 0 { // a chain from a checkpoint of format 1 does not know them
			p.ranges = t.ranges
		}
	}
	if len(p.chains) > 1 {
		p.agreement = newAgreement(p)
	}
	return p
}

func (p *pool) variables() int { return p.chains[0].variables() }

func (p *pool) share(t *estimator) float64 { return float64(t.draws) / float64(p.draws) }

// origin is what a variable's pooled means count from.
func (p *pool) origin(i int) float64 { return p.chains[0].sums.origin[i] }

// offset returns how far a chain's own origin lies above that.
func (p *pool) offset(t *estimator, i int) float64 { return t.sums.origin[i] - p.origin(i) }

func (p *pool) moments(i int, of func(*estimator, int) moments) (pooled moments) {
	for _, t := range p.chains {
		m := of(t, i)
		mean := m.mean + p.offset(t, i)
		pooled.mean += p.share(t) * mean
		pooled.variance += p.share(t) * (m.variance + mean*mean)
	}
	pooled.variance = max(0, pooled.variance-pooled.mean*pooled.mean)
	return pooled
}

// An estimate is a variable's moments, and the squared Monte Carlo error of its mean.
type estimate struct {
	moments
	squaredError float64
	// within and between are what the batches and the chains make of that error.
	within, between float64
}

// estimate takes room for mostBatches numbers.
func (p *pool) estimate(i int, room []float64) estimate {
	v := estimate{moments: p.moments(i, (*estimator).best), within: p.errorWithin(i, room)}
	v.squaredError = v.within
	if len(p.chains) > 1 {
		v.between = p.errorBetween(i, v.mean)
		v.squaredError = p.agreement.squaredError(v.within, v.between)
	}
	v.variance += v.squaredError // a variance about the sample's own mean is short by this much
	return v
}

// rHat returns split R-hat, with each chain split at the end of the batch nearest its middle.
//
// Gelman and Rubin, "Inference from iterative simulation using multiple sequences",
// Statistical Science 7 (1992); Gelman and others, Bayesian Data Analysis, 3rd ed., §11.4.
func (p *pool) rHat(i int) float64 {
	all := p.moments(i, (*estimator).plain)
	between := 0.0
	for _, t := range p.chains {
		ends := (t.draws + t.batches.length) / (2 * t.batches.length)
		early := float64(ends * t.batches.length)
		late, shift := float64(t.draws)-early, p.offset(t, i)-all.mean
		first := t.batches.x.meanOf(i, ends, t.batches.count)
		second := (t.sums.x[i] - early*first) / late
		between += (early*(first+shift)*(first+shift) + late*(second+shift)*(second+shift)) / float64(p.draws)
	}
	halves, length := float64(2*len(p.chains)), float64(p.draws)/float64(2*len(p.chains))
	within := (all.variance - between) * length / (length - 1)
	if !(within > 0 && length > 1) {
		return math.Inf(1)
	}
	return math.Sqrt((length-1)/length + between*halves/(halves-1)/within)
}

// quantile returns a variable's quantile, given its range and its pooled mean and standard deviation.
// A normal curve or a control variate can still put it beyond a wall.
func (p *pool) quantile(room *[2][mostBins]uint32, i int, walls engine.Range, share, mean, sd float64) float64 {
	first := slices.IndexFunc(p.chains, func(t *estimator) bool { return t.draws >= pilotDraws })
	if first < 0 { // so few draws say less than a normal curve does
		return mean + sd*mathext.NormalQuantile(share)
	}
	lead, others := p.chains[first], p.chains[first+1:]
	origin, scale, counts := lead.sums.origin[i], lead.histograms.scale(i), lead.histograms.load(room[0][:], i)
	// Chains in modes far apart would all fall in the outermost bins of the first.
	if wide := newBinScale(moments{mean - origin, sd * sd}); len(others) > 0 && 3*wide.perUnit < scale.perUnit {
		clear(counts)
		scale, others = wide, p.chains[first:]
	}
	for _, t := range others {
		if h := &t.histograms; t.draws >= pilotDraws {
			rebin(counts, scale, h.load(room[1][:], i), h.scale(i), origin-t.sums.origin[i])
		}
	}
	q := quantile(counts, scale, walls.Low-origin, walls.High-origin, share) + p.offset(lead, i)
	if plain := p.moments(i, (*estimator).plain); lead.controlled() && plain.variance > 0 {
		// The draws give the shape, and the sharper moments its place and width.
		return mean + sd*(q-plain.mean)/math.Sqrt(plain.variance)
	}
	return p.origin(i) + q
}

// sampleSize is the pooled effective sample size, and what it would be if the chains agreed.
type sampleSize struct{ pooled, withinChains float64 }

// estimateAll visits every variable.
func (p *pool) estimateAll(ctx context.Context, scheduler *parallel.Scheduler, visit func(int, estimate)) (sampleSize, error) {
	chunks := parallel.Chunks(p.variables())
	variances, squaredErrors, withins := make([]float64, chunks), make([]float64, chunks), make([]float64, chunks)
	err := scheduler.Run(ctx, chunks, func(_, chunk int) error {
		var variance, squaredError, within float64
		room := make([]float64, mostBatches)
		for i := chunk * parallel.Chunk; i < min((chunk+1)*parallel.Chunk, p.variables()); i++ {
			v := p.estimate(i, room)
			variance, squaredError, within = variance+v.variance, squaredError+v.squaredError, within+v.within
			visit(i, v)
		}
		variances[chunk], squaredErrors[chunk], withins[chunk] = variance, squaredError, within
		return nil
	})
	size := func(squaredErrors []float64) float64 {
		return effectiveSize(floats.Sum(variances), floats.Sum(squaredErrors), p.draws)
	}
	return sampleSize{size(squaredErrors), size(withins)}, err
}

// effectiveSize counts a chain that never moved as one draw. A control variate can
// make the error all but zero, and a few draws can make it seem so.
func effectiveSize(variance, squaredError float64, draws int) float64 {
	const fewDraws, mostGain = 16, 1000
	switch {
	case variance == 0:
		return 1
	case draws < fewDraws:
		return min(variance/squaredError, float64(draws))
	}
	return min(variance/squaredError, mostGain*float64(draws))
}
