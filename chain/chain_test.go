package chain_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/carom/chain"
	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/random"
	"example.com/carom/internal/testkit"
)

// spiral is a sampler of standard normal variables whose autocorrelation at lag k
// is the real part of ratio to the power k. With a complex ratio it is not reversible.
type spiral struct {
	variables int
	ratio     complex128
	start     float64
	// shape, if set, changes each value that is reported.
	shape func(float64) float64
}

func (s spiral) Exact() bool { return true }

func (s spiral) Start(_ context.Context, env engine.Env) (engine.Process, error) {
	return &spiralProcess{spiral: s, key: env.Key, z: slices.Repeat([]complex128{complex(s.start, 0)}, s.variables)}, nil
}

// time is the number of draws that are worth one independent draw.
func (s spiral) time() float64 { return real((1 + s.ratio) / (1 - s.ratio)) }

type spiralProcess struct {
	spiral
	key   random.Key
	steps int
	z     []complex128
	mark  engine.Bookmark
}

func (p *spiralProcess) Step(context.Context) (engine.Draw, error) {
	p.steps++
	rng := rand.New(rand.NewPCG(uint64(p.key), uint64(p.key.Child(p.steps))))
	fresh := math.Sqrt(1 - real(p.ratio)*real(p.ratio) - imag(p.ratio)*imag(p.ratio))
	values := make([]float64, len(p.z))
	for i := range p.z {
		p.z[i] = p.ratio*p.z[i] + complex(fresh*rng.NormFloat64(), fresh*rng.NormFloat64())
		values[i] = real(p.z[i])
		if p.shape != nil {
			values[i] = p.shape(values[i])
		}
	}
	return engine.Draw{Values: values}, nil
}

func (p *spiralProcess) Warm(ctx context.Context) (engine.Warmth, error) {
	_, err := p.Step(ctx)
	warmth := engine.Warmth{Tuned: true, Variables: len(p.z)}
	for _, z := range p.z {
		warmth.Energy += real(z) * real(z) / 2
	}
	return warmth, err
}

func (p *spiralProcess) Work() engine.Work { return engine.Work{} }

func (p *spiralProcess) Identity() uint64 { return math.Float64bits(real(p.ratio)) }

func (p *spiralProcess) Sync(c *codec.Codec) {
	codec.Natural(c, &p.steps)
	for i, z := range p.z {
		re, im := real(z), imag(z)
		c.Float(&re, &im)
		p.z[i] = complex(re, im)
	}
}

func (p *spiralProcess) Mark()  { p.mark.Save(p.Sync) }
func (p *spiralProcess) Undo()  { p.mark.Restore(p.Sync) }
func (p *spiralProcess) Hurry() {}

func run(t *testing.T, s spiral, settings chain.Settings) *chain.Result {
	return testkit.Must(chain.Run(t.Context(), s, settings))
}

func TestErrorsAreRightAndWarmUpIsLeftOut(t *testing.T) {
	testkit.Statistical(t)
	for _, c := range []struct {
		ratio            complex128
		variables, draws int
	}{{0, 500, 1000}, {0.9, 500, 3000}, {0.85 + 0.3i, 500, 3000}, {0.8, 5000, 200}} {
		s := spiral{variables: c.variables, ratio: c.ratio, start: 300}
		r := run(t, s, chain.Settings{Draws: c.draws, Chains: 2})
		want := float64(c.draws) / s.time()
		// Each is a mean of c.variables squares.
		if actual := 1 / testkit.MeanSquare(r.Mean); math.Abs(actual/want-1) > 0.1+4*math.Sqrt(2/float64(c.variables)) {
			t.Errorf("%+v: the means are worth %.0f draws, want %.0f", c, actual, want)
		}
		if math.Abs(r.PooledESS/want-1) > 0.2 {
			t.Errorf("%+v: the ESS is %.0f, want %.0f", c, r.PooledESS, want)
		}
		if variance := testkit.MeanSquare(r.SD); math.Abs(variance-1) > 0.01 {
			t.Errorf("%+v: the variance is %.4f", c, variance)
		}
	}
}

func TestQuantilesOfSkewedVariablesAtAnOffset(t *testing.T) {
	testkit.Statistical(t)
	shape := func(z float64) float64 { return 1e6 + 1e-3*math.Exp(z/2) }
	for _, variables := range []int{100, 9000} { // with many bins, and with few
		r := run(t, spiral{variables: variables, ratio: 0.5, shape: shape}, chain.Settings{Draws: 2000, Chains: 2})
		for _, share := range []float64{0.05, 0.5, 0.95} {
			var z []float64
			for _, q := range r.Quantile(share) {
				z = append(z, 2*math.Log((q-1e6)/1e-3))
			}
			// The bins may cost 2% of a standard deviation.
			mean, sd := stat.MeanStdDev(z, nil)
			if math.Abs(mean-distuv.UnitNormal.Quantile(share)) > 0.02+4*sd/math.Sqrt(float64(variables)) {
				t.Errorf("%d variables: quantile %v is at z = %.4f", variables, share, mean)
			}
		}
	}
}

func TestStatisticsAreThoseOfTheSavedDraws(t *testing.T) {
	const length = 512
	r := run(t, spiral{variables: 3, ratio: 0.99}, chain.Settings{Draws: 3 * length, Chains: 3, SaveDraws: length})
	for i := range r.Mean {
		var means, variances []float64
		for _, draws := range r.Saved {
			for half := range slices.Chunk(draws, length/2) {
				var x []float64
				for _, draw := range half {
					x = append(x, draw[i])
				}
				means, variances = append(means, stat.Mean(x, nil)), append(variances, stat.Variance(x, nil))
			}
		}
		rHat := math.Sqrt(1 - 2.0/length + stat.Variance(means, nil)/stat.Mean(variances, nil))
		if math.Abs(r.RHat[i]-rHat) > 1e-6 || math.Abs(r.Mean[i]-stat.Mean(means, nil)) > 1e-12 {
			t.Errorf("R-hat %v and mean %v, want %v and %v", r.RHat[i], r.Mean[i], rHat, stat.Mean(means, nil))
		}
	}
	if !strings.Contains(strings.Join(r.Warnings, ""), "too short") {
		t.Errorf("the warnings are %q", r.Warnings)
	}
}

func TestSavedDrawsAreEvenlySpaced(t *testing.T) {
	step := 0.0
	r := run(t, spiral{
		variables: 1,
		shape:     func(float64) float64 { step++; return step },
	}, chain.Settings{Draws: 1000, SaveDraws: 7})
	draws := slices.Concat(r.Saved[0]...)
	if len(draws) != 7 || draws[6]-draws[0] < 1000/2*6/7 {
		t.Fatalf("saved steps %v", draws)
	}
	for i := range draws[2:] {
		if draws[i+2]-draws[i+1] != draws[1]-draws[0] {
			t.Fatalf("saved steps %v", draws)
		}
	}
}

func TestStopping(t *testing.T) {
	s := spiral{variables: 50, ratio: 0.5}
	r := run(t, s, chain.Settings{})
	if r.PooledESS < chain.DefaultESS || r.PooledESS > 1.2*chain.DefaultESS || r.Warnings != nil {
		t.Errorf("by default it stopped at an ESS of %v, with warnings %q", r.PooledESS, r.Warnings)
	}
	if r := run(t, s, chain.Settings{Draws: 77, ESS: 1e9, Time: time.Hour}); r.Draws != 77 {
		t.Errorf("it made %d draws", r.Draws)
	}
	r = run(t, s, chain.Settings{Time: time.Nanosecond})
	if r.Draws < 2 || math.IsNaN(floats.Sum(r.Quantile(0.1))) || !strings.Contains(r.Warnings[0], "warm-up") {
		t.Errorf("with no time it made %d draws, with warnings %q", r.Draws, r.Warnings)
	}
	one := run(t, s, chain.Settings{Chains: 3, Workers: 1})
	five := run(t, s, chain.Settings{Chains: 3, Workers: 5})
	if !slices.Equal(one.Mean, five.Mean) {
		t.Error("stopping by ESS depends on the workers")
	}
}

func TestFailures(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	_, err := chain.Run(ctx, spiral{variables: 1}, chain.Settings{Time: time.Hour, Progress: func(chain.Progress) { cancel() }})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("cancelling gave %v", err)
	}
	if _, err := chain.Run(t.Context(), spiral{variables: 1, shape: math.Log}, chain.Settings{}); err == nil {
		t.Error("NaN draws gave no error")
	}
	if _, err := chain.Run(t.Context(), spiral{variables: 1}, chain.Settings{Draws: -1}); err == nil {
		t.Error("a negative limit gave no error")
	}
}
