package chain

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/carom/internal/parallel"
)

// falseAlarm is the chance that one test finds fault with any of a well-mixed run's variables.
// It is shared among them, so that an image does not wait for its unluckiest pixel.
const falseAlarm = 0.01

// A mixingTest judges each variable in its own standard deviation, which the pooled ESS does not.
//
// Batches that are shorter than a variable's memory flatter it. So its error is also estimated
// from each chain's halves, as split R-hat does, and from its quarters, eighths and so on.
type mixingTest struct {
	*pool
	// leastESS is what every variable must be worth.
	leastESS float64

	// The most that chance does to one of the variables:
	mostNoise        float64   // to its squared error within the chains, as a factor
	mostNoiseOfParts []float64 // to its squared error from 2, 4, 8... parts of each chain
	mostCorrelation  float64   // to the correlation of neighbouring batch means
	mostRatio        float64   // to its squared error between the chains, over that within them
	mostHeadStart    []float64 // to each chain's first batch mean, in standard deviations of the others
}

func newMixingTest(p *pool, pooledESS float64) *mixingTest {
	chance := falseAlarm / float64(p.variables())
	noise := func(freedom float64) float64 { return distuv.ChiSquared{K: freedom}.Quantile(1-chance) / freedom }
	t := &mixingTest{pool: p, mostNoise: noise(p.freedom())}

	// A model's every variable may be its answer. Of an image's pixels, some under a mask or at
	// the rim are always ten times slower than the rest, and their errors say so.
	const fewVariables = 1 << 12
	if p.variables() <= fewVariables && !p.chains[0].controlled() {
		const correlation = 0.2 // of the batch means of a variable that is worth leastESS
		t.leastESS = min(2*leastESS, max(leastESS, pooledESS))
		t.mostCorrelation = correlation + distuv.UnitNormal.Quantile(1-chance)/math.Sqrt(p.freedom())
	} else {
		t.leastESS = min(DefaultESS, pooledESS) / 5
		t.mostCorrelation = math.Inf(1)
	}

	for parts := 2; parts < mostBatches; parts *= 2 {
		total := 0
		for _, e := range p.chains {
			total += min(parts, len(e.batches.ends))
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
		others := distuv.StudentsT{Sigma: 1, Nu: max(1, float64(len(e.batches.ends)-2))}
		t.mostHeadStart = append(t.mostHeadStart, -others.Quantile(chance/float64(20*len(p.chains))))
	}
	return t
}

// diagnose tests every variable.
func diagnose(ctx context.Context, scheduler *parallel.Scheduler, p *pool, pooledESS float64) (all diagnosis, _ error) {
	if p.draws < pilotDraws {
		return all, nil
	}
	t := newMixingTest(p, pooledESS)
	found := make([]diagnosis, parallel.Chunks(p.variables()))
	err := scheduler.Run(ctx, len(found), func(_, chunk int) error {
		means := make([][]float64, len(p.chains))
		for i := chunk * parallel.Chunk; i < min((chunk+1)*parallel.Chunk, p.variables()); i++ {
			t.judge(i, means, &found[chunk])
		}
		return nil
	})
	for _, d := range found {
		all.join(d)
	}
	return all, err
}

// judge adds a variable to the diagnosis if it fails. means is room for its batch means in each chain.
func (t *mixingTest) judge(i int, means [][]float64, d *diagnosis) {
	v := t.estimate(i)
	if !(v.variance > 0) {
		d.slow.add(i, math.Inf(1))
		return
	}
	if v.between > t.mostRatio*v.within && v.between > v.variance/leastESS {
		d.disagreeing.add(i, v.between/v.within)
		return
	}
	for c, e := range t.chains {
		means[c] = e.batches.deviations(means[c][:0], i, e.weight(i))
	}
	if distance := t.headStart(means) / math.Sqrt(v.variance); distance > 1 {
		d.drifting.add(i, distance)
	}
	// The least squared error that the draws leave credible.
	squaredError := v.within / t.mostNoise
	correlated := correlation(means) > t.mostCorrelation
	for c, e := range t.chains {
		floats.AddConst(t.offset(e, i)+e.batches.mean(i, e.weight(i))-v.mean, means[c])
	}
	for k, noise := range t.mostNoiseOfParts {
		squaredError = max(squaredError, t.errorOfParts(means, 2<<k)/noise)
	}
	if correlated || squaredError > v.variance/t.leastESS {
		d.slow.add(i, squaredError/v.variance)
	}
}

// errorOfParts estimates the squared error of the pooled mean from the scatter of some parts of each chain.
func (t *mixingTest) errorOfParts(means [][]float64, parts int) float64 {
	var draws, sum, squares, count float64
	for c, batches := range means {
		n := min(parts, len(batches))
		for k := range n {
			part := batches[k*len(batches)/n : (k+1)*len(batches)/n]
			weight, mean := float64(len(part)*t.chains[c].batches.length), floats.Sum(part)/float64(len(part))
			draws, sum, squares, count = draws+weight, sum+weight*mean, squares+weight*mean*mean, count+1
		}
	}
	return (squares - sum*sum/draws) / draws / (count - 1)
}

// correlation returns that of neighbouring batch means, given about their chains' means. If
// it is high, the variable has a slow part that its batches, and so its MCSE, do not span.
func correlation(deviations [][]float64) float64 {
	var products, squares float64
	for _, d := range deviations {
		products, squares = products+floats.Dot(d[1:], d[:len(d)-1]), squares+floats.Dot(d, d)
	}
	return products / squares
}

// headStart returns how far a chain's first batch mean lies from its others, if chance does not
// explain it. A drift that ends so early costs little ESS, but can make up most of the variance.
//
// After Geweke, "Evaluating the accuracy of sampling-based approaches to the calculation of
// posterior moments", Bayesian Statistics 4 (1992).
func (t *mixingTest) headStart(deviations [][]float64) (furthest float64) {
	for c, d := range deviations {
		others := float64(len(d) - 1)
		distance := math.Abs(d[0]) * (1 + 1/others)
		variance := (floats.Dot(d[1:], d[1:]) - d[0]*d[0]/others) / (others - 1)
		if others > 1 && distance > t.mostHeadStart[c]*math.Sqrt(max(0, variance)*(1+1/others)) {
			furthest = max(furthest, distance)
		}
	}
	return furthest
}
