package chain_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.com/carom/chain"
	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/random"
	"example.com/carom/internal/testkit"
)

// planted draws independent standard normal variables, which plant may change. Its warm-up sees nothing amiss.
type planted struct {
	variables int
	plant     func(x []float64, s *plantState)
	ranges    []engine.Range
}

type plantState struct {
	chain, step int
	memory      float64
}

// slowly returns a standard normal series that is worth one draw in time, given independent ones.
func (s *plantState) slowly(z, time float64) float64 {
	ratio := (time - 1) / (time + 1)
	s.memory = ratio*s.memory + math.Sqrt(1-ratio*ratio)*z
	return s.memory
}

func (planted) Exact() bool { return true }

func (p planted) Start(_ context.Context, env engine.Env) (engine.Process, error) {
	process := &plantedProcess{planted: p, key: env.Key, x: make([]float64, p.variables)}
	for process.chain < 8 && random.Key(0).Child(process.chain) != env.Key { // which holds for a Seed of zero
		process.chain++
	}
	return process, nil
}

type plantedProcess struct {
	planted
	plantState
	key    random.Key
	source rand.PCG
	x      []float64
	mark   plantState
}

func (p *plantedProcess) Step(context.Context) (engine.Draw, error) {
	p.step++
	p.source.Seed(uint64(p.key), uint64(p.key.Child(p.step)))
	rng := rand.New(&p.source)
	for i := range p.x {
		p.x[i] = rng.NormFloat64()
	}
	if p.plant != nil {
		p.plant(p.x, &p.plantState)
	}
	return engine.Draw{Values: p.x, Ranges: p.ranges}, nil
}

func (p *plantedProcess) Warm(context.Context) (engine.Warmth, error) {
	return engine.Warmth{Tuned: true, Variables: p.variables}, nil
}

func (p *plantedProcess) Mark()  { p.mark = p.plantState }
func (p *plantedProcess) Undo()  { p.plantState = p.mark }
func (p *plantedProcess) Hurry() {}

func (p *plantedProcess) Work() engine.Work { return engine.Work{} }

func (p *plantedProcess) Identity() uint64 { return 0 }

func (p *plantedProcess) Sync(c *codec.Codec) {
	codec.Natural(c, &p.step)
	c.Float(&p.memory)
}

func sample(t *testing.T, s chain.Sampler, settings chain.Settings) *chain.Result {
	return testkit.Must(chain.Run(t.Context(), s, settings))
}

func wantWarning(t *testing.T, r *chain.Result, parts ...string) {
	t.Helper()
	if !slices.ContainsFunc(r.Warnings, func(warning string) bool {
		return !slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(warning, part) })
	}) {
		t.Errorf("after %d draws the warnings are %q, want one with %q", r.Draws, r.Warnings, parts)
	}
}

// oneSlow has a variable that is too small to count in the pooled ESS.
func oneSlow(variables int, time float64) planted {
	return planted{variables: variables, plant: func(x []float64, s *plantState) { x[3] = 1e-3 * s.slowly(x[3], time) }}
}

func TestStoppingWaitsForTheSlowestVariable(t *testing.T) {
	const time = 50
	for seed := range uint64(5) {
		r := sample(t, oneSlow(40, time), chain.Settings{Seed: seed})
		if r.Draws < 100*time || r.Draws > 400*time || math.Abs(r.Mean[3]) > 4*r.MCSE[3] || r.Warnings != nil {
			t.Errorf("%d draws gave %g ± %g, with the warnings %q", r.Draws, r.Mean[3], r.MCSE[3], r.Warnings)
		}
	}
	r := sample(t, oneSlow(8, time), chain.Settings{Draws: 500})
	wantWarning(t, r, "slowest", "(variable 3)")
	named := r.WarningsNaming(func(i int) string { return fmt.Sprintf("θ%d", i+1) })
	if want := strings.Replace(strings.Join(r.Warnings, "\n"), "variable 3", "θ4", 1); strings.Join(named, "\n") != want {
		t.Errorf("got %q, want %q", named, want)
	}
}

func TestASlowPartIsFoundUnderAFastOne(t *testing.T) {
	s := planted{variables: 8, plant: func(x []float64, s *plantState) { x[5] += 0.3 * s.slowly(x[0], 5000) }}
	wantWarning(t, sample(t, s, chain.Settings{Draws: 20000}), "slowest", "(variable 5)")
}

func TestAHopelessRunEnds(t *testing.T) {
	testkit.Statistical(t)
	r := sample(t, oneSlow(8, 1e9), chain.Settings{})
	wantWarning(t, r, "slowest", "(variable 3)")
	r = sample(t, planted{variables: 9, plant: func(x []float64, _ *plantState) { clear(x[2:]) }}, chain.Settings{})
	wantWarning(t, r, "variable 6; and 2 more)")
	if r.Draws > 100*chain.DefaultESS || r.Stopped {
		t.Errorf("with frozen variables it took %d draws, and Stopped is %v", r.Draws, r.Stopped)
	}
	randomWalk := planted{variables: 1, plant: func(x []float64, s *plantState) { x[0] = s.slowly(x[0], 1e12) }}
	wantWarning(t, sample(t, randomWalk, chain.Settings{}), "gave up")
}

func TestTheWaitSurvivesACheckpoint(t *testing.T) {
	s := planted{variables: 4, plant: func(x []float64, _ *plantState) { x[3] = 0 }}
	path := saved(t, s, stopAfter(2000, chain.Settings{}))
	if r := testkit.Must(chain.Merge(t.Context(), path)); !r.Stopped || r.PooledESS < chain.DefaultESS {
		t.Errorf("Stopped is %v at an ESS of %.0f, while it waits for a slow variable", r.Stopped, r.PooledESS)
	}
	got := testkit.Must(chain.Resume(t.Context(), s, chain.Settings{Checkpoint: path}))
	if want := sample(t, s, chain.Settings{}); got.Draws != want.Draws || !slices.Equal(got.Warnings, want.Warnings) {
		t.Errorf("it ended after %d draws, and unbroken after %d", got.Draws, want.Draws)
	}
	if testkit.Must(chain.Merge(t.Context(), path)).Stopped {
		t.Error("a run that gave up waiting counts as stopped")
	}
}

func TestManyVariablesDoNotWaitForTheUnluckiest(t *testing.T) {
	testkit.Statistical(t)
	const variables = 10000
	r := sample(t, planted{variables: variables}, chain.Settings{})
	if r.PooledESS > 1.15*chain.DefaultESS || r.Warnings != nil {
		t.Errorf("it stopped at an ESS of %.0f, with the warnings %q", r.PooledESS, r.Warnings)
	}
	stuck := planted{variables: variables, plant: func(x []float64, s *plantState) { x[9999] = 1e-6 * float64(s.step) }}
	waited := sample(t, stuck, chain.Settings{})
	wantWarning(t, waited, "(variable 9999)")
	if waited.Draws > 5*r.Draws {
		t.Errorf("it waited for %d draws, against %d", waited.Draws, r.Draws)
	}
}

func TestChainsInDifferentModes(t *testing.T) {
	const apart = 100
	s := planted{variables: 3, plant: func(x []float64, s *plantState) { x[1] += apart * float64(s.chain%2) }}
	for _, settings := range []chain.Settings{{Chains: 4, Draws: 400}, {Chains: 2}} {
		r := sample(t, s, settings)
		wantWarning(t, r, "disagree", "modes", "(variable 1)")
		if r.PooledESS > 5 || r.ESS(1) > 5 || r.MCSE[1] < apart/4 || r.ESS(0) < float64(r.Draws)/2 {
			t.Errorf("%d draws: the ESS is %.0f, and %.0f and %.0f for a sound variable and the split one",
				r.Draws, r.PooledESS, r.ESS(0), r.ESS(1))
		}
	}
}

func TestManyShortChainsAgree(t *testing.T) {
	for _, length := range []int{2, 3, 12} {
		const chains = 200
		r := sample(t, planted{variables: 300}, chain.Settings{Chains: chains, Draws: chains * length})
		if math.Abs(r.PooledESS/float64(r.Draws)-1) > 0.1 || strings.Contains(strings.Join(r.Warnings, ""), "(variable") {
			t.Errorf("%d independent draws have an ESS of %.0f, and the warnings %q", r.Draws, r.PooledESS, r.Warnings)
		}
	}
}

func TestSlightDisagreementInManyVariablesWidensTheErrors(t *testing.T) {
	const variables, chains, draws = 1000, 4, 400
	s := planted{variables: variables, plant: func(x []float64, s *plantState) {
		offsets := rand.New(rand.NewPCG(uint64(s.chain), 0))
		for i := range x {
			x[i] += offsets.NormFloat64() / math.Sqrt(draws/chains) // as much again as the draws' own error
		}
	}}
	r := sample(t, s, chain.Settings{Chains: chains, Draws: draws})
	ratio := testkit.MeanSquare(r.Mean) / testkit.MeanSquare(r.MCSE)
	if math.Abs(ratio-1) > 4*math.Sqrt(2.0/variables+2.0/(variables*(chains-1))) {
		t.Errorf("the squared errors are %.2f times those reported", ratio)
	}
}

func TestDriftAfterWarmUp(t *testing.T) {
	drifting := func(drift func(step float64) float64) planted {
		return planted{variables: 4, plant: func(x []float64, s *plantState) { x[2] += drift(float64(s.step)) }}
	}
	settings := chain.Settings{Draws: 10000}
	brief := drifting(func(step float64) float64 { return 100 * math.Exp(-step/30) })
	wantWarning(t, sample(t, brief, settings), "drifting", "(variable 2)")
	steady := drifting(func(step float64) float64 { return step / 10000 })
	wantWarning(t, sample(t, steady, settings), "(variable 2)")

	heavyTailed := planted{variables: 50, plant: func(x []float64, _ *plantState) {
		for i := range x {
			x[i] = math.Exp(x[i])
		}
	}}
	if r := sample(t, heavyTailed, chain.Settings{Draws: 2000, Chains: 4}); r.Warnings != nil {
		t.Errorf("independent lognormal draws gave the warnings %q", r.Warnings)
	}
}

func TestQuantilesRespectWalls(t *testing.T) {
	const variables, wall, share = 9000, 7, 0.02
	s := planted{
		variables: variables,
		ranges:    []engine.Range{{Low: wall, High: math.Inf(1)}, {Low: math.Inf(-1), High: wall}},
		plant: func(x []float64, _ *plantState) {
			for i := range x {
				x[i] = wall + math.Copysign(x[i], variables/2-0.5-float64(i))
			}
		},
	}
	distances := func(r *chain.Result) []float64 { // of both halves from the wall
		above, below := r.Quantile(share)[:variables/2], r.Quantile(1 - share)[variables/2:]
		floats.AddConst(-wall, above)
		floats.AddConst(-wall, below)
		floats.Scale(-1, below)
		return append(above, below...)
	}
	if least := floats.Min(distances(sample(t, s, chain.Settings{Draws: 10}))); least < 0 {
		t.Errorf("after a few draws, a quantile lies %g beyond its wall", -least)
	}
	// Only the checkpoints can tell Merge of the walls.
	paths := []string{filepath.Join(t.TempDir(), "a"), filepath.Join(t.TempDir(), "b")}
	for seed, path := range paths {
		sample(t, s, chain.Settings{Draws: 150, Seed: uint64(seed), Checkpoint: path})
	}
	got, want := distances(testkit.Must(chain.Merge(t.Context(), paths...))), math.Sqrt2*math.Erfinv(share)
	// The bins may cost 2% of a standard deviation, which is 0.6.
	if mean := stat.Mean(got, nil); floats.Min(got) <= 0 || math.Abs(mean-want) > 0.02*0.6 {
		t.Errorf("the quantiles lie %g from the wall at least and %g on average, want %g", floats.Min(got), mean, want)
	}
}
