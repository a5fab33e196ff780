package random_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/carom/internal/random"
	"example.com/carom/internal/testkit"
)

// distance returns Kolmogorov's statistic, which chance takes above 2.2 once in ten thousand.
func distance(sample []float64, cdf func(float64) float64) (worst float64) {
	n := float64(len(sample))
	for i, x := range slices.Sorted(slices.Values(sample)) {
		worst = max(worst, math.Abs(cdf(x)-(float64(i)+0.5)/n))
	}
	return worst * math.Sqrt(n)
}

func TestVariatesHaveTheirLaws(t *testing.T) {
	testkit.EachPath(t, func(t *testing.T) {
		var s random.Stream
		var uniform, exponential, normal []float64
		for key := range 500 { // many short streams, as tiles use them
			s.Reset(random.Key(1).Child(key))
			var batch [203]float32
			s.Normals(batch[:])
			for _, z := range batch {
				uniform = append(uniform, s.Uniform())
				exponential = append(exponential, s.Exponential())
				normal = append(normal, float64(z))
			}
		}
		for name, c := range map[string]struct {
			sample []float64
			cdf    func(float64) float64
		}{"uniform": {uniform, distuv.UnitUniform.CDF},
			"exponential": {exponential, distuv.Exponential{Rate: 1}.CDF}, "normal": {normal, distuv.UnitNormal.CDF}} {
			if d := distance(c.sample, c.cdf); d > 2.2 {
				t.Errorf("%s: Kolmogorov's statistic is %.2f", name, d)
			}
			if distance(c.sample, func(x float64) float64 { return c.cdf(1.05 * x) }) <= 2.2 {
				t.Errorf("%s: a scale 5%% off would go unnoticed", name)
			}
			for _, lag := range []int{1, 16, 96, 203} {
				r := stat.Correlation(c.sample[lag:], c.sample[:len(c.sample)-lag], nil)
				if math.Abs(r) > 4.5/math.Sqrt(float64(len(c.sample))) {
					t.Errorf("%s: the correlation at lag %d is %.4f", name, lag, r)
				}
			}
		}
	})
}
