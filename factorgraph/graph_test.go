package factorgraph_test

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/carom/chain"
	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/factor"
	"example.com/carom/factorgraph/factortest"
	"example.com/carom/internal/testkit"
	"example.com/carom/lbps"
	"example.com/carom/zigzag"
)

var unit = factor.Gaussian{SD: 1}

type lowBound struct{ factorgraph.Factor }

func (lowBound) Bound(_, _, w []float64) factorgraph.Bound {
	return factorgraph.Bound{Rate: math.Abs(w[0])}
}

type nanGradient struct{ factor.Gaussian }

func (nanGradient) Gradient(grad, _ []float64) { grad[0] = math.NaN() }

type notConvex struct{ factorgraph.Factor }

func (notConvex) Convex() {}

type earlyTime struct{ factor.Gaussian }

func (e earlyTime) EventTime(x, v, w []float64, mass float64) float64 {
	return e.Gaussian.EventTime(x, v, w, 0.95*mass)
}

type steepGradient struct{ factor.Gaussian }

func (steepGradient) Gradient(grad, x []float64) { grad[0] = 1.01 * x[0] }

type lowConstant struct{ factor.Laplace }

func (l lowConstant) Lipschitz() float64 { return 0.99 * l.Centre }

func TestABrokenFactorStopsTheRunAndIsNamed(t *testing.T) {
	for want, broken := range map[string]factorgraph.Factor{
		"above its bound": lowBound{unit},
		"NaN":             nanGradient{unit},
		"bound is wrong":  notConvex{testkit.VonMises{Concentration: 3}},
	} {
		g := new(factorgraph.Graph)
		x := g.Variables(2)
		g.Add(unit, x[0])
		g.Add(broken, x[1])
		g.Add(factor.Gaussian{SD: 5}, x[1])
		for _, sampler := range []chain.Sampler{lbps.Sampler{Model: g}, zigzag.Sampler{Model: g}} {
			_, err := chain.Run(t.Context(), sampler, chain.Settings{Draws: 20000})
			text := fmt.Sprint(err)
			if !strings.Contains(text, want) || !strings.Contains(text, fmt.Sprintf("factor 1 (%T)", broken)) {
				t.Errorf("%T with %T: got %v", sampler, broken, err)
			}
		}
	}
}

func TestTheCheckerFindsEachKindOfFault(t *testing.T) {
	for want, broken := range map[string]factorgraph.Factor{
		"above the bound":    lowBound{unit},
		"the gradient gives": steepGradient{unit},
		"not convex":         notConvex{factor.StudentT{Scale: 1, Nu: 2}},
		"event time":         earlyTime{unit},
		"Lipschitz":          lowConstant{factor.Laplace{Centre: 1, Scale: 1}},
	} {
		err := factortest.Check(broken, factortest.Region{Low: []float64{-3}, High: []float64{3}})
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%T: got %v", broken, err)
		}
	}
}

func TestMistakesInBuildingAreReported(t *testing.T) {
	for want, build := range map[string]func(*factorgraph.Graph){
		"no variables":         func(*factorgraph.Graph) {},
		"variable 0 is in no":  func(g *factorgraph.Graph) { g.Variable(0) },
		"not in this graph":    func(g *factorgraph.Graph) { g.Add(unit, g.Variable(0)+1) },
		"its SD is 0":          func(g *factorgraph.Graph) { g.Add(factor.Gaussian{}, g.Variable(0)) },
		"one input, not 2":     func(g *factorgraph.Graph) { g.Add(unit, factorgraph.Inputs(g.Variables(2))...) },
		"1 weights for 2":      func(g *factorgraph.Graph) { g.Add(unit, factorgraph.Dot([]float64{1}, g.Variables(2))) },
		"not strictly between": func(g *factorgraph.Graph) { g.Bounded(0, 0, 1) },
		"constant is 0":        func(g *factorgraph.Graph) { g.Add(lowConstant{factor.Laplace{Scale: 1}}, g.Variable(0)) },
		"needs one of":         func(g *factorgraph.Graph) { g.Add(struct{ factorgraph.Factor }{unit}, g.Variable(0)) },
		"has the value NaN":    func(g *factorgraph.Graph) { g.Add(testkit.GammaPrior{Shape: 2}, g.Variable(-1)) },
	} {
		g := new(factorgraph.Graph)
		build(g)
		_, err := chain.Run(t.Context(), lbps.Sampler{Model: g}, chain.Settings{})
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestWorkersDoNotChangeTheResult(t *testing.T) {
	g := testkit.Field(20)
	for _, sampler := range []chain.Sampler{lbps.Sampler{Model: g, Tile: 40}, zigzag.Sampler{Model: g, Tile: 40}} {
		one := testkit.Must(chain.Run(t.Context(), sampler, chain.Settings{Draws: 10, Workers: 1}))
		five := testkit.Must(chain.Run(t.Context(), sampler, chain.Settings{Draws: 10, Workers: 5}))
		if !slices.Equal(one.SD, five.SD) {
			t.Errorf("%T: five workers differ from one", sampler)
		}
	}
}

func TestAFarStartIsNoObstacle(t *testing.T) {
	g := new(factorgraph.Graph)
	g.Add(factor.Huber{Centre: 1e4, Scale: 0.01, Threshold: 1}, g.Variable(0))
	g.Add(factor.Gaussian{Mean: 1e5, SD: 1}, g.Variable(0))
	for _, sampler := range []chain.Sampler{lbps.Sampler{Model: g}, zigzag.Sampler{Model: g}} {
		r := testkit.Must(chain.Run(t.Context(), sampler, chain.Settings{Draws: 2000}))
		if math.Abs(r.Mean[0]-1e4) > 5*r.MCSE[0] || math.Abs(r.Mean[1]-1e5) > 5*r.MCSE[1] || r.Warnings != nil {
			t.Errorf("%T: the means are %v, with warnings %q", sampler, r.Mean, r.Warnings)
		}
	}
}

func TestRunsMergeByTheirPosteriorAndNotTheirStart(t *testing.T) {
	checkpoint := func(seed uint64, start, scale float64) string {
		g, path := new(factorgraph.Graph), filepath.Join(t.TempDir(), "checkpoint")
		a, b := g.Variable(start), g.Variable(start)
		g.Add(unit, a)
		g.Add(factor.Laplace{Scale: scale}, a.Minus(b))
		testkit.Must(chain.Run(t.Context(), lbps.Sampler{Model: g}, chain.Settings{Draws: 5, Seed: seed, Checkpoint: path}))
		return path
	}
	first := checkpoint(1, 0, 1)
	if _, err := chain.Merge(t.Context(), first, checkpoint(2, 2, 1)); err != nil {
		t.Error(err)
	}
	if _, err := chain.Merge(t.Context(), first, checkpoint(2, 0, 1.01)); err == nil {
		t.Error("two posteriors were merged")
	}
}
