package chain

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// An estimator reads one chain's statistics. What a few batches cannot show for one
// variable, it learns from many variables together.
//
// Its control variates are the zero-variance ones of Assaraf and Caffarel, "Zero-variance
// principle for Monte Carlo algorithms", Physical Review Letters 83 (1999), and of Mira,
// Solgi and Imparato, "Zero variance Markov chain Monte Carlo for Bayesian estimators",
// Statistics and Computing 23 (2013).
type estimator struct {
	*statistics
	strata []stratum
	// typical is the usual ratio of a variable's variance to what its control expects.
	typical float64
	// median is that of the variances, if the controls expect none in particular.
	median float64
}

func newEstimator(t *statistics) *estimator {
	e := &estimator{statistics: t}
	if t.controlled() {
		e.findTypical()
	}
	for k, variables := range e.stratify() {
		s := &e.strata[k]
		if t.controlled() {
			s.curve, s.level = e.fitCurve(variables)
		}
		if t.corrected() {
			s.level = e.fitUncorrected(variables)
		}
		s.errorScale = e.findErrorScale(variables)
	}
	return e
}

// sample yields a few thousand of the variables.
func (e *estimator) sample(yield func(int) bool) {
	for i := 0; i < e.variables() && yield(i); i += e.variables()/4096 | 1 {
	}
}

// features are the powers of how much wider a variable is than its control expects.
type features [3]float64

func (e *estimator) features(i int) features {
	surplus := min(2, math.Sqrt(e.variance(i)/e.expected(i))) - 1
	return features{1, surplus, surplus * surplus}
}

// mostWeight limits the harm of a weight that was fitted to noise.
const mostWeight = 4

// weight returns a variable's control-variate coefficient. Any value leaves the mean unbiased.
func (e *estimator) weight(i int) float64 {
	curve := &e.stratumOf(i).curve
	if *curve == (features{}) {
		return 1
	}
	f := e.features(i)
	return max(0, min(mostWeight, 1+curve[0]+f[1]*curve[1]+f[2]*curve[2]))
}

// fitCurve makes the batch means of some variables vary least. A variable of larger posterior variance,
// such as a pixel on an edge, needs a larger control-variate coefficient.
func (e *estimator) fitCurve(variables []int) (curve features, level float64) {
	const leastVariables, leastBatches = 500, 8 // to leave no room for fitting the noise
	if e.variables() < leastVariables || e.batches.count < leastBatches {
		return curve, 1
	}
	normal, target := mat.NewSymDense(len(curve), nil), mat.NewVecDense(len(curve), nil)
	var control, rest []float64
	for _, i := range variables {
		control, rest = e.batches.deviations(control, i, 0), e.batches.deviations(rest[:0], i, 1)
		floats.Sub(control, rest)
		f := e.features(i)
		v := mat.NewVecDense(len(f), f[:])
		normal.SymRankOne(normal, floats.Dot(control, control), v)
		target.AddScaledVec(target, floats.Dot(control, rest), v)
	}
	var factors mat.Cholesky
	if !factors.Factorize(normal) || factors.SolveVecTo(mat.NewVecDense(len(curve), curve[:]), target) != nil || floats.HasNaN(curve[:]) {
		return features{}, 1
	}
	return curve, max(0, min(mostWeight, 1+target.AtVec(0)/normal.At(0, 0)))
}

// fitUncorrected returns the weight that brings the draws' own controls nearest to the corrected ones. They fall short in the slowest modes.
func (e *estimator) fitUncorrected(variables []int) float64 {
	var products, squares float64
	for _, i := range variables {
		control, scale := e.sums.x[i]-e.sums.m[i], e.expected(i)
		products, squares = products+control*(control+e.correctionOf(i))/scale, squares+control*control/scale
	}
	if !(squares > 0) {
		return 1
	}
	return max(0, min(mostWeight, products/squares))
}

// mean returns the best estimate of a variable's mean, counted from the origin.
func (e *estimator) mean(i int) float64 {
	x := e.sums.x[i]
	return (x + e.weight(i)*(e.sums.m[i]-e.correctionOf(i)-x)) / float64(e.draws)
}

// best returns the best estimates of a variable's moments.
func (e *estimator) best(i int) moments {
	m := moments{e.mean(i), e.variance(i)}
	if e.local() {
		m.variance = e.reweighByStratum(i, m.variance)
	} else if e.knowsCovariance() {
		m.variance = e.reweigh(i, m.variance)
	}
	return m
}

// expected returns the variance that a variable's control expects.
func (e *estimator) expected(i int) float64 { return cmp.Or(e.covarianceOf(i), e.median, 1) }

func (e *estimator) findTypical() {
	var ratios []float64
	for i := range e.sample {
		ratios = append(ratios, e.variance(i)/e.expected(i))
	}
	slices.Sort(ratios)
	if median := ratios[len(ratios)/2]; e.knowsCovariance() {
		e.typical = max(0.7, min(1, median))
	} else {
		e.median = median
	}
}

// reweigh sharpens a variance that has had its control at a weight of 1. What the
// control adds has a mean of zero, and a wide variable needs more of it.
func (e *estimator) reweigh(i int, variance float64) float64 {
	plain, usual := e.plain(i).variance, e.typical*e.covarianceOf(i)
	given := func(guess float64) float64 {
		ratio := max(0.5, min(8, guess/usual))
		return plain + math.Sqrt(ratio*math.Sqrt(ratio))*(variance-plain)
	}
	// A weight that follows the first estimate's error would make wide variables too narrow. The second errs the other way.
	if better := given((variance + given(variance)) / 2); better > 0 {
		return better
	}
	return variance
}

// reweighByStratum is reweigh for local controls. They follow each variable's width already,
// so one weight serves a stratum, and it cannot follow a variable's own error.
func (e *estimator) reweighByStratum(i int, variance float64) float64 {
	const swing = 1.6 // a chain that swings cancels some of the mean's error by itself, but none of the variance's
	plain, level := e.plain(i).variance, e.stratumOf(i).level
	if e.corrected() { // its variance is about the corrected mean
		miss := (e.sums.x[i] - e.sums.m[i] + e.correctionOf(i)) / float64(e.draws)
		plain += miss * miss
	}
	// A control that is a little too strong can cancel all of the variance after one long excursion, as a pixel at a wall
	// makes. So the estimate may not fall far below both the draws' and the control's own. In a long run that has no effect.
	const leastShare = 2.0 / 3
	return max(leastShare*min(plain, max(variance, e.covarianceOf(i))), plain+max(level, min(1, swing*level))*(variance-plain))
}

// squaredError returns the squared Monte Carlo error of a variable's mean.
func (e *estimator) squaredError(i int, room []float64) (sum float64) {
	for _, d := range e.batches.deviations(room, i, e.weight(i)) {
		sum += d * d
	}
	return e.stratumOf(i).errorScale * sum
}

// A stratum is the variables from some width up, which are taken to behave alike.
type stratum struct {
	leastWidth float64
	// curve gives the weight of a variable's control, less 1, from its features. level is the best weight for all at once.
	curve             features
	level, errorScale float64
}

// width is the variance that a variable's own control expects, which has less noise, or else the one that it has.
func (e *estimator) width(i int) float64 {
	if e.local() {
		return e.covarianceOf(i)
	}
	return e.variance(i)
}

func (e *estimator) stratumOf(i int) *stratum {
	k := len(e.strata) - 1
	for k > 0 && e.width(i) < e.strata[k].leastWidth {
		k--
	}
	return &e.strata[k]
}

// stratify parts a sample of the variables by their width if no one Gaussian suits them all. Under
// local weights an edge swings to and fro, while a flat part creeps.
func (e *estimator) stratify() (samples [][]int) {
	const leastVariables = 2000
	variables, percents := slices.Collect(e.sample), []int{100}
	if e.controlled() && (e.local() || !e.knowsCovariance()) && len(variables) >= leastVariables {
		percents = []int{40, 70, 85, 95, 100}
		slices.SortFunc(variables, func(a, b int) int { return cmp.Compare(e.width(a), e.width(b)) })
	}
	from := 0
	for _, percent := range percents {
		to := len(variables) * percent / 100
		e.strata, samples = append(e.strata, stratum{leastWidth: e.width(variables[from])}), append(samples, variables[from:to])
		from = to
	}
	return samples
}

// findErrorScale returns the factor from a variable's squared deviations to the squared Monte Carlo error of
// the mean. Batch means need no reversibility, but short batches are correlated.
// That correlation is pooled over the variables, since few batches cannot show it for one.
func (e *estimator) findErrorScale(variables []int) float64 {
	b, count := &e.batches, e.batches.count
	covariances := make([]float64, count/4+1)
	var deviations []float64
	pooled := 0.0
	for _, i := range variables {
		deviations = b.deviations(deviations, i, e.weight(i))
		if variance := e.variance(i); variance > 0 {
			pooled++
			for lag := range covariances {
				for k, d := range deviations[lag:] {
					covariances[lag] += d * deviations[k] / (variance * float64(count-lag))
				}
			}
		}
	}
	// Taking the mean away lowers every covariance by about the long-run variance over count.
	n, window := float64(count), covariances[0]
	longRun := window / (1 - 1/n)
	for lag := 1; lag < len(covariances); lag++ {
		// A chain that swings makes neighbouring batches disagree. Any other negative covariance is noise.
		covariance := covariances[lag] + longRun/n
		if swings := lag == 1 && covariance < -2*window/math.Sqrt(n*pooled); covariance <= 0 && !swings {
			break
		}
		window += 2 * covariances[lag]
		longRun = window / (1 - float64(2*lag+1)/n)
	}
	inflation := n / (n - 1)
	if longRun > 0 {
		inflation = max(0.3, longRun/covariances[0])
	}
	return inflation / n * float64(b.length) / float64(e.draws)
}
