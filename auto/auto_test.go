package auto_test

import (
	"context"
	"errors"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/carom/auto"
	"example.com/carom/chain"
	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/expr"
	"example.com/carom/factorgraph/factor"
	"example.com/carom/factorgraph/law"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/testkit"
	"example.com/carom/lbps"
)

// ridge has products that the data pin down, so that its scale can move only with the rest, and warm-up joins them.
func ridge(p *prior) {
	tau := p.scale("tau", 1)
	for _, z := range p.Reals("z", 4) {
		p.normal(z, zero, one)
		p.Factor(law.Normal(3, expr.Mul(tau, expr.Pow(z, 3)), 0.05))
	}
}

func layouts() map[string]auto.Sampler {
	field, _ := pairs(520, 1)
	all := map[string]auto.Sampler{"controlled": {Model: field}}
	for name, build := range map[string]func(*prior){"groups": manyGroups, "smooth": smooth, "ridge": ridge} {
		p := &prior{fault: 1}
		build(p)
		all[name] = auto.Sampler{Model: &p.Graph}
	}
	return all
}

func TestWorkersAndBreaksLeaveTheResultAlone(t *testing.T) {
	for name, sampler := range layouts() {
		whole := testkit.Must(chain.Run(t.Context(), sampler, chain.Settings{Draws: 30, Workers: 1, Seed: 4}))
		for _, steps := range []int{5, whole.WarmUp - 14, whole.WarmUp + 2} {
			stop, path := make(chan struct{}), filepath.Join(t.TempDir(), "checkpoint")
			first := chain.Settings{Draws: 30, Workers: 3, Seed: 4, Checkpoint: path, Stop: stop}
			testkit.Must(chain.Run(t.Context(), &stopping{sampler, steps, stop}, first))
			resumed := testkit.Must(chain.Resume(t.Context(), sampler, chain.Settings{Workers: 2, Checkpoint: path}))
			if !slices.Equal(resumed.Last, whole.Last) || !slices.Equal(resumed.Mean, whole.Mean) || resumed.Events != whole.Events {
				t.Errorf("%s: a break after %d steps changed the result", name, steps)
			}
			if merged := testkit.Must(chain.Merge(t.Context(), path)); !slices.Equal(merged.Names, whole.Names) {
				t.Errorf("%s: the checkpoint has the names %v", name, merged.Names)
			}
		}
	}
}

// stopping asks for a stop after some steps.
type stopping struct {
	auto.Sampler
	steps int
	stop  chan struct{}
}

func (s *stopping) Start(ctx context.Context, env engine.Env) (engine.Process, error) {
	process, err := s.Sampler.Start(ctx, env)
	return stoppingProcess{process, s}, err
}

type stoppingProcess struct {
	engine.Process
	*stopping
}

func (p stoppingProcess) count() {
	if p.steps--; p.steps == 0 {
		close(p.stop)
	}
}

func (p stoppingProcess) Names() []string { return engine.NamesOf(p.Process) }

func (p stoppingProcess) Warm(ctx context.Context) (engine.Warmth, error) {
	p.count()
	return p.Process.Warm(ctx)
}

func (p stoppingProcess) Step(ctx context.Context) (engine.Draw, error) {
	p.count()
	return p.Process.Step(ctx)
}

func TestACheckpointOfAnotherModelIsRefused(t *testing.T) {
	model := func(mean float64) auto.Sampler {
		g := new(factorgraph.Graph)
		g.Factor(law.Normal(g.Real("x"), mean, 1))
		return auto.Sampler{Model: g}
	}
	settings := chain.Settings{Draws: 10, Checkpoint: filepath.Join(t.TempDir(), "checkpoint")}
	testkit.Must(chain.Run(t.Context(), model(1), settings))
	if _, err := chain.Resume(t.Context(), model(1.01), settings); err == nil {
		t.Error("it was resumed")
	}
}

func TestFaultyModelsAreExplained(t *testing.T) {
	for want, build := range map[string]func(*factorgraph.Graph){
		"the graph has no variables":           func(*factorgraph.Graph) {},
		"two variables are called a[1]":        func(g *factorgraph.Graph) { g.Reals("a", 2); g.Positives("a", 1) },
		"p is to lie between 1 and 0":          func(g *factorgraph.Graph) { g.Between("p", 1, 0) },
		"no factor keeps sigma from infinity":  func(g *factorgraph.Graph) { g.Factor(expr.Log(g.Positive("sigma"))) },
		"factor 0 has the value -Inf":          func(g *factorgraph.Graph) { g.Factor(expr.Log(g.Real("x"))) },
		"while moving x, the sampler cannot g": func(g *factorgraph.Graph) { g.Factor(expr.Sqrt(expr.Add(1, g.Real("x")))) },
	} {
		g := new(factorgraph.Graph)
		build(g)
		if _, err := chain.Run(t.Context(), auto.Sampler{Model: g}, chain.Settings{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAnImproperPosteriorEndsWithAWarningThatNamesIt(t *testing.T) {
	g := new(factorgraph.Graph)
	g.Factor(law.Normal(g.Real("sound"), 0, 1))
	g.Factor(law.Bernoulli(true, expr.Sigmoid(g.Real("separated"))))
	r := testkit.Must(chain.Run(t.Context(), auto.Sampler{Model: g}, chain.Settings{Draws: 2000}))
	if text := strings.Join(r.Warnings, "\n"); !strings.Contains(text, "(separated)") {
		t.Errorf("the warnings are %q", text)
	}
}

func TestChainsStartApartAndFindBothModes(t *testing.T) {
	g := new(factorgraph.Graph)
	g.Factor(law.Normal(100, expr.Square(g.Real("root")), 1))
	r := testkit.Must(chain.Run(t.Context(), auto.Sampler{Model: g}, chain.Settings{Draws: 4000, Chains: 8}))
	if text := strings.Join(r.Warnings, "\n"); !strings.Contains(text, "disagree about the means of some variables (root)") {
		t.Errorf("the warnings are %q", text)
	}
	// Each mode has an sd of 0.05, and at least one chain in eight.
	if low, high := r.Quantile(0.05)[0], r.Quantile(0.95)[0]; math.Abs(low+10) > 0.2 || math.Abs(high-10) > 0.2 {
		t.Errorf("the 90%% interval is from %v to %v, and the modes are at ±10", low, high)
	}
}

// shifted embeds a ready factor, and means something else.
type shifted struct{ factor.Gaussian }

func (s shifted) Value(x []float64) float64  { return s.Gaussian.Value([]float64{x[0] - 10}) }
func (s shifted) Gradient(grad, x []float64) { s.Gaussian.Gradient(grad, []float64{x[0] - 10}) }
func (s shifted) EventTime(x, v, w []float64, mass float64) float64 {
	return s.Gaussian.EventTime([]float64{x[0] - 10}, v, w, mass)
}

func TestAFactorOfOnesOwnMixesWithExpressions(t *testing.T) {
	g := new(factorgraph.Graph)
	x := g.Real("x")
	g.Factor(law.Normal(x, 0, 1))
	g.Add(shifted{factor.Gaussian{SD: 1}}, x)
	r := testkit.Must(chain.Run(t.Context(), auto.Sampler{Model: g}, chain.Settings{}))
	if math.Abs(r.Mean[x]-5) > 5*r.MCSE[x] || r.Names[x] != "x" {
		t.Errorf("%v has the mean %v ± %v", r.Names, r.Mean, r.MCSE)
	}
}

// The default sampler moves the logarithm. The others turn just short of the wall, and must refuse.
func TestADensityThatCrowdsAWallIsSampledOrRefused(t *testing.T) {
	g := new(factorgraph.Graph)
	g.Factor(law.Gamma(g.Positive("x"), 0.1, 1))
	r := testkit.Must(chain.Run(t.Context(), auto.Sampler{Model: g}, chain.Settings{ESS: 5000}))
	if math.Abs(r.Mean[0]-0.1) > 4*r.MCSE[0] {
		t.Errorf("the mean is %v ± %v", r.Mean, r.MCSE)
	}
	if _, err := chain.Run(t.Context(), lbps.Sampler{Model: g}, chain.Settings{}); err == nil {
		t.Error("local BPS gave an answer")
	}
}

func TestADoneContextEndsTheRun(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	settings := chain.Settings{Draws: math.MaxInt32, Progress: func(chain.Progress) { cancel() }}
	if _, err := chain.Run(ctx, layouts()["groups"], settings); !errors.Is(err, context.Canceled) {
		t.Errorf("it ended with %v", err)
	}
}
