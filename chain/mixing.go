package chain

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/carom/internal/parallel"
)

// falseAlarm is the chance that one test finds fault with any of a well-mixed run's variables.
// It is shared among them, so that an image does not wait for its unluckiest pixel.
const falseAlarm = 0.01

// fewVariables is the size up to which a model is held to the stricter tests.
const fewVariables = 1 << 12

// A mixingTest judges each variable in its own standard deviation, which the pooled ESS does not.
//
// Batches that are shorter than a variable's memory flatter it. So its error is also estimated
// from each chain's halves, as split R-hat does, and from its quarters, eighths and so on.
type mixingTest struct {
	*pool
	demand

	// The most that chance does to one of the variables:
	mostNoise        float64   // to its squared error within the chains, as a factor
	mostNoiseOfParts []float64 // to its squared error from 2, 4, 8... parts of each chain
	mostExcess       float64   // to the correlation of neighbouring batch means
	mostRatio        float64   // to its squared error between the chains, over that within them
	mostHeadStart    []float64 // to each chain's first batch mean, in standard deviations of the others
}

// A demand is what a variable must meet, as far as the draws can tell.
type demand struct {
	ess         float64
	correlation float64 // of neighbouring batch means, at most
}

// small reports whether any of the variables may be the model's answer, which a pixel is not.
func (p *pool) small() bool { return p.variables() <= fewVariables && !p.chains[0].controlled() }

// demandToTrust returns what a pool's variables must meet to draw no warning.
func demandToTrust(p *pool, pooledESS float64) demand {
	if p.small() {
		return demand{ess: max(leastESS, min(2*leastESS, pooledESS)), correlation: 0.2}
	}
	// An image always has pixels, in a gap or at the rim, that are several times slower than the rest.
	return demand{ess: min(DefaultESS, pooledESS) / 5, correlation: 1}
}

// demandToStop asks more of a small model, since of many looks one passes by luck.
func demandToStop(p *pool, pooledESS float64) demand {
	d := demandToTrust(p, pooledESS)
	if p.small() {
		d.ess = max(d.ess, min(DefaultESS, pooledESS))
	}
	return d
}

func newMixingTest(p *pool, d demand) *mixingTest {
	chance := falseAlarm / float64(p.variables())
	noise := func(freedom float64) float64 { return distuv.ChiSquared{K: freedom}.Quantile(1-chance) / freedom }
	t := &mixingTest{
		pool: p, demand: d,
		mostNoise: noise(p.freedom()), mostExcess: distuv.UnitNormal.Quantile(1-chance) / math.Sqrt(p.freedom()),
	}
	for parts := 2; parts < mostBatches; parts *= 2 {
		total := 0
		for _, e := range p.chains {
			total += min(parts, e.batches.count)
		}
		if float64(total) > p.freedom() {
			break // the parts are the batches themselves
		}
		t.mostNoiseOfParts = append(t.mostNoiseOfParts, noise(float64(total-1)))
	}
	if len(p.chains) > 1 {
		t.mostRatio = p.mostDisagreement(chance, 1)
	}
	for _, e := range p.chains {
		others := distuv.StudentsT{Sigma: 1, Nu: max(1, float64(e.batches.count-2))}
		t.mostHeadStart = append(t.mostHeadStart, -others.Quantile(chance/float64(2*len(p.chains))))
	}
	return t
}

// run tests every variable.
func (t *mixingTest) run(ctx context.Context, scheduler *parallel.Scheduler) (all faults, _ error) {
	found := make([]faults, parallel.Chunks(t.variables()))
	err := scheduler.Run(ctx, len(found), func(_, chunk int) error {
		means := make([][]float64, len(t.chains))
		for i := chunk * parallel.Chunk; i < min((chunk+1)*parallel.Chunk, t.variables()); i++ {
			t.judge(i, means, &found[chunk])
		}
		return nil
	})
	for _, f := range found {
		all.join(f)
	}
	return all, err
}

// judge adds a variable to the faults if it fails. means is room for its batch means in each chain.
func (t *mixingTest) judge(i int, means [][]float64, found *faults) {
	v := t.estimate(i, means[0])
	if !(v.variance > 0) {
		found.slow.add(i, math.Inf(1))
		return
	}
	if v.between > t.mostRatio*v.within && v.between > v.variance/leastESS {
		found.disagreeing.add(i, v.between/v.within)
		return
	}
	var drift, products, squares float64
	for c, e := range t.chains {
		weight := e.weight(i)
		d := e.batches.deviations(means[c], i, weight)
		if sds := headStart(d, t.mostHeadStart[c], math.Sqrt(v.variance), e.batches.resolution(i, weight)); sds > drift && t.drawsConfirm(c, i, d[0], v.variance) {
			drift = sds
		}
		products, squares = products+floats.Dot(d[1:], d[:len(d)-1]), squares+floats.Dot(d, d)
		floats.AddConst(t.offset(e, i)+e.batches.mean(i, weight)-v.mean, d)
		means[c] = d
	}
	if drift > 0 {
		found.drifting.add(i, drift)
	}
	// Correlated batch means show a slow part that the batches, and so the MCSE, do not span.
	correlated := products/squares > t.correlation+t.mostExcess
	// The least squared error that the draws leave credible. v.within alone
	// could blame a variable for the correlation that it shares with slower ones.
	squaredError := min(v.within, t.errorOfParts(means, mostBatches)) / t.mostNoise
	for k, noise := range t.mostNoiseOfParts {
		squaredError = max(squaredError, t.errorOfParts(means, 2<<k)/noise)
	}
	if correlated || squaredError > v.variance/t.ess {
		found.slow.add(i, squaredError/v.variance)
	}
}

// drawsConfirm reports whether a chain's plain draws of a variable have a head start on the same side as the controlled ones.
// What a control leaves of a skewed variable has far heavier tails than the variable, so by itself it would raise false alarms.
func (t *mixingTest) drawsConfirm(c, i int, side, variance float64) bool {
	e := t.chains[c]
	if !e.local() {
		return true
	}
	plain := e.batches.deviations(nil, i, 0)
	return plain[0]*side > 0 && headStart(plain, t.mostHeadStart[c], math.Sqrt(variance), e.batches.resolution(i, 0)) > 0
}

// errorOfParts estimates the squared error of the pooled mean from the scatter of some parts of each chain.
func (t *mixingTest) errorOfParts(means [][]float64, parts int) float64 {
	var draws, sum, squares, count float64
	for c, batches := range means {
		n, length, from := min(parts, len(batches)), float64(t.chains[c].batches.length), 0
		for k := range n {
			to, total := int(uint16((k+1)*len(batches))/uint16(n)), 0.0 // a short division is far quicker
			for _, mean := range batches[from:to] {
				total += mean
			}
			draws, sum, squares = draws+length*float64(to-from), sum+length*total, squares+length*total*total*reciprocals[to-from-1]
			from, count = to, count+1
		}
	}
	return (squares - sum*sum/draws) / draws / (count - 1)
}

// headStart returns how many of a variable's sds its first batch mean lies from the others, or zero if that is
// little or could be chance. A drift that ends so early costs little ESS, but can make up most of the variance.
//
// After Geweke, "Evaluating the accuracy of sampling-based approaches to the calculation of
// posterior moments", Bayesian Statistics 4 (1992).
func headStart(deviations []float64, mostByChance, sd, resolution float64) float64 {
	const (
		leastSDs = 2
		// Heavy tails make outliers too, but not one that is this many times as far out as any other.
		lead = 4
	)
	others := deviations[1:]
	mean := -deviations[0] / float64(len(others))
	distance := math.Abs(deviations[0] - mean)
	if len(others) < 2 || distance <= leastSDs*sd {
		return 0
	}
	reach := max(floats.Max(others)-mean, mean-floats.Min(others))
	if distance <= max(mostByChance*max(resolution/2, stat.StdDev(others, nil)), lead*reach) {
		return 0
	}
	return distance / sd
}
