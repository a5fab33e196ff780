package chain

import "gonum.org/v1/gonum/stat/distuv"

// An agreement widens the Monte Carlo errors where the chains' means lie further apart than
// their batch means allow. Taking the larger of the two errors would not do: the one between a
// few chains is so noisy that it would widen half of all errors by chance.
type agreement struct {
	// limit is the most that chance makes of one variable's squared error between
	// chains, over that within them.
	limit float64
	// inflation is that ratio for all the variables together, or 1 if chance explains it.
	inflation float64
}

func newAgreement(p *pool) agreement {
	const (
		chance = 1e-3
		// alike is how many variables are taken to move as one.
		alike = 16
	)
	var between, within, variables float64
	a := agreement{limit: p.mostDisagreement(chance, 1), inflation: 1}
	room := make([]float64, mostBatches)
	for i := range p.chains[0].sample {
		if m := p.moments(i, (*estimator).best); m.variance > 0 {
			own := p.errorWithin(i, room)
			between += min(p.errorBetween(i, m.mean), a.limit*own) / m.variance
			within += own / m.variance
			variables++
		}
	}
	if between > within*p.mostDisagreement(chance, max(1, variables/alike)) {
		a.inflation = between / within
	}
	return a
}

// squaredError chooses from a variable's squared errors within and between the chains.
func (a agreement) squaredError(within, between float64) float64 {
	if between > a.limit*within {
		return between
	}
	return a.inflation * within
}

// mostDisagreement returns the ratio of the squared errors between and within the chains that some
// independent variables exceed only by the given chance. It is the F test of an analysis of variance.
func (p *pool) mostDisagreement(chance, variables float64) float64 {
	return distuv.F{D1: variables * float64(len(p.chains)-1), D2: variables * p.freedom()}.Quantile(1 - chance)
}

// freedom returns the degrees of freedom of errorWithin.
func (p *pool) freedom() (sum float64) {
	for _, e := range p.chains {
		sum += float64(e.batches.count - 1)
	}
	return sum
}

// errorWithin returns the squared Monte Carlo error of a variable's mean, from each chain's own batch means.
func (p *pool) errorWithin(i int, room []float64) (sum float64) {
	for _, e := range p.chains {
		sum += p.share(e) * p.share(e) * e.squaredError(i, room)
	}
	return sum
}

// errorBetween returns the same from the scatter of two or more chains about the pooled mean.
func (p *pool) errorBetween(i int, mean float64) (sum float64) {
	for _, e := range p.chains {
		d := p.offset(e, i) + e.mean(i) - mean
		sum += p.share(e) * d * d
	}
	return sum / float64(len(p.chains)-1)
}
