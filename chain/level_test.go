package chain_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"example.com/carom/chain"
	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/factor"
	"example.com/carom/internal/testkit"
	"example.com/carom/lbps"
	"example.com/carom/metropolis"
)

// scaled makes its inputs after the first normal about centres, with the first as the log of their sd.
type scaled struct{ centres []float64 }

func (s scaled) squares(x []float64) (sum float64) {
	for i, centre := range s.centres {
		sum += (x[1+i] - centre) * (x[1+i] - centre)
	}
	return sum
}

func (s scaled) Value(x []float64) float64 {
	return float64(len(s.centres))*x[0] + s.squares(x)*math.Exp(-2*x[0])/2
}

func (s scaled) Gradient(grad, x []float64) {
	precision := math.Exp(-2 * x[0])
	grad[0] = float64(len(s.centres)) - s.squares(x)*precision
	for i, centre := range s.centres {
		grad[1+i] = (x[1+i] - centre) * precision
	}
}

// Bound serves the bouncy samplers. The rate's slope is the precision times a convex quadratic in time.
func (s scaled) Bound(x, v, _ []float64) factorgraph.Bound {
	squares, product, speed, u := s.squares(x), 0.0, 0.0, v[0]
	for i, centre := range s.centres {
		product, speed = product+(x[1+i]-centre)*v[1+i], speed+v[1+i]*v[1+i]
	}
	quadratic := func(t float64) float64 {
		return speed - 4*u*(product+t*speed) + 2*u*u*(squares+2*t*product+t*t*speed)
	}
	precision, horizon := math.Exp(-2*x[0]), min(1, 0.05/math.Abs(u))
	return factorgraph.Bound{
		Rate:    float64(len(s.centres))*u + precision*(product-u*squares),
		Slope:   precision * math.Exp(0.1) * max(0, quadratic(0), quadratic(horizon)),
		Horizon: horizon,
	}
}

// localLevel returns a random walk that is seen through noise. Variables 0 and 1 are the logs of the sds
// of the noise and the steps, which are tiny beside the levels and mix slowly. It also returns their means.
func localLevel(length int) (*factorgraph.Graph, [2]float64) {
	rng, y, level := rand.New(rand.NewPCG(1, 2)), make([]float64, length), 1000.0
	for i := range y {
		level += 40 * rng.NormFloat64()
		y[i] = level + 120*rng.NormFloat64()
	}
	g := new(factorgraph.Graph)
	noise, steps := []factorgraph.Input{g.Variable(4)}, []factorgraph.Input{g.Variable(4)}
	g.Add(factor.Gaussian{Mean: 4, SD: 1}, noise[0])
	g.Add(factor.Gaussian{Mean: 4, SD: 1}, steps[0])
	for i := range y {
		x := g.Variable(y[i])
		noise = append(noise, x)
		if i > 0 {
			steps = append(steps, x.Minus(x-1))
		}
	}
	g.Add(scaled{y}, noise...)
	g.Add(scaled{make([]float64, length-1)}, steps...)
	return g, kalmanMeans(y)
}

// kalmanMeans integrates the levels out with a Kalman filter, and the two logs on a grid.
func kalmanMeans(y []float64) [2]float64 {
	var total, sumA, sumB float64
	for a := 0.0; a < 8; a += 0.05 {
		for b := 0.0; b < 8; b += 0.1 {
			noise, step := math.Exp(2*a), math.Exp(2*b)
			level, variance, energy := y[0], noise, ((a-4)*(a-4)+(b-4)*(b-4))/2
			for _, seen := range y[1:] {
				miss, spread := seen-level, variance+step+noise
				energy += (miss*miss/spread + math.Log(spread/1e5)) / 2
				level, variance = level+miss*(variance+step)/spread, noise*(variance+step)/spread
			}
			weight := math.Exp(-energy)
			total, sumA, sumB = total+weight, sumA+weight*a, sumB+weight*b
		}
	}
	return [2]float64{sumA / total, sumB / total}
}

func TestSlowScalesAreRightOrWarnedOf(t *testing.T) {
	testkit.Statistical(t)
	check := func(r *chain.Result, want [2]float64) (wrong bool) {
		wrong = math.Abs(r.Mean[0]-want[0]) > 4*r.MCSE[0] || math.Abs(r.Mean[1]-want[1]) > 4*r.MCSE[1]
		if wrong && r.Warnings == nil {
			t.Errorf("%d draws gave %.3f ± %.3f with no warning, want %.3f", r.Draws, r.Mean[:2], r.MCSE[:2], want)
		}
		return wrong
	}
	long, want := localLevel(100)
	hidden := 0
	for seed := range uint64(20) {
		r := sample(t, lbps.Global{Model: long}, chain.Settings{Draws: 300, Seed: seed})
		if check(r, want) && min(r.PooledESS, r.ESS(0), r.ESS(1)) > 100 {
			wantWarning(t, r, "log density")
			hidden++
		}
	}
	if hidden == 0 {
		t.Error("no run was wrong with a good ESS, so the model tests too little")
	}
	short, want := localLevel(12)
	for _, sampler := range []chain.Sampler{lbps.Global{Model: short}, metropolis.Sampler{Model: short}} {
		if r := sample(t, sampler, chain.Settings{}); check(r, want) || r.Warnings != nil {
			t.Errorf("%T did not find the answer in %d draws: %q", sampler, r.Draws, r.Warnings)
		}
	}
}
