package energy_test

import (
	"gonum.org/v1/gonum/floats"

	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"example.com/carom/blur"
	"example.com/carom/chain"
	"example.com/carom/imaging"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/leapfrog"
	"example.com/carom/internal/pixel/precondition"
	"example.com/carom/internal/testkit"
)

// glowing returns a problem with an uneven glow in place of its background, and what that adds on the grid.
func glowing(p imaging.Problem, level float64) (imaging.Problem, []float64) {
	c := canvasFor(p)
	glow, added := testkit.Uneven(c.FramedRows(), c.Frame.Dx(), level, 0.5), make([]float64, c.Pixels())
	for site := range c.Frame.Points {
		added[c.Index(site)] = glow.At(c.NearestFramed(site)) - p.Background
	}
	p.Background, p.Maps.Background = 0, glow
	return p, added
}

func rebound(t *rapid.T, p imaging.Problem) subject {
	_, first := glowing(p, 5)
	after, second := glowing(p, 2)
	s := newSubject(testkit.Terms(p).Only(0), after, testkit.Likelihood)
	if err := errors.Join(s.Rebind(0, first), s.Rebind(0, second)); err != nil {
		t.Fatal(err)
	}
	return s
}

// skies are tall enough for a Finer field, and have no rim, so that a draw is the whole grid.
func skies() map[string]imaging.Problem {
	photons := testkit.Photons(12, 5, testkit.RoughPSF(2, 2), blur.Periodic, 30)
	photons.Background = 1
	return map[string]imaging.Problem{"Gaussian": testkit.Scene(20, 3, testkit.RoughPSF(2, 2), blur.Periodic, 1, 0.5), "Poisson": photons}
}

// afterRebinding holds a chain to E[∂U] = 0, or at a wall E[x·∂U] = 1, under its new background. Its controls must still average zero.
func afterRebinding(t *testing.T, p imaging.Problem, sampler func(*model) chain.Sampler, rebind func(*model, []float64) error) error {
	m := &model{Energy: testkit.Terms(p)}
	process, none := testkit.Begin(t, sampler(m)), func(dst []float64, _ engine.Draw) []float64 { return dst }
	testkit.Measure(t, process, 80, none)
	p, added := glowing(p, 3)
	if err := rebind(m, added); err != nil {
		t.Fatal(err)
	}
	testkit.Measure(t, process, 200, none)
	return testkit.Measure(t, process, 4000, func(dst []float64, d engine.Draw) []float64 {
		_, gradient := testkit.Energy(p, mat.NewDense(m.Rows.Pixels, m.Cols.Pixels, d.Values))
		identities := gradient.RawMatrix().Data
		if m.Positive {
			floats.Mul(identities, d.Values)
			floats.AddConst(-1, identities)
		}
		return append(slices.Concat(dst, identities, d.Control), floats.Sum(identities))
	}).AgainstZero()
}

func TestAChainFollowsANewBackground(t *testing.T) {
	testkit.Statistical(t)
	rebind := func(m *model, added []float64) error {
		if m.flow != nil {
			return m.flow.Rebind(t.Context(), 0, added)
		}
		return m.tiling.Rebind(0, added)
	}
	for law, p := range skies() {
		for name, sampler := range samplers {
			if err := afterRebinding(t, p, sampler, rebind); err != nil {
				t.Errorf("%s, %s: %v", law, name, err)
			}
		}
	}
	staleEnergy := func(m *model, added []float64) error { return m.flow.Field.Rebind(0, added) }
	for fault, c := range map[string]struct {
		law, sampler string
		rebind       func(*model, []float64) error
	}{
		"a stale energy": {"Gaussian", "hmc", staleEnergy},
		"stale floors":   {"Poisson", "lbps", func(*model, []float64) error { return nil }},
		"a control's stale observations": {"Gaussian", "lbps", func(m *model, added []float64) error {
			return m.tiling.Evaluators[0].(energy.Rebinder).Rebind(added)
		}},
	} {
		if afterRebinding(t, skies()[c.law], samplers[c.sampler], c.rebind) == nil {
			t.Errorf("%s went unnoticed", fault)
		}
	}
}

func TestABindingIsOneChains(t *testing.T) {
	env := engine.Env{Scheduler: parallel.NewScheduler(1), Draws: func() int { return 0 }}
	for law, p := range skies() {
		e := testkit.Terms(p)
		own, other := testkit.Must(leapfrog.New(t.Context(), env, e, true)), testkit.Must(leapfrog.New(t.Context(), env, e, true))
		control := func() []float64 { return slices.Clone(testkit.Must(own.Observe(t.Context())).Control) }
		identity, before := e.Identity(), control()
		_, added := glowing(p, 1.5)
		if err := own.Rebind(t.Context(), 0, added); err != nil {
			t.Fatal(err)
		}
		if own.Energy() != testkit.Must(own.Value(t.Context(), own.X)) || slices.Equal(control(), before) {
			t.Errorf("%s: the chain kept its energy or its draw", law)
		}
		if e.Identity() != identity || other.Energy() != testkit.Must(other.Value(t.Context(), other.X)) {
			t.Errorf("%s: another chain saw the background", law)
		}
		if err := own.Rebind(t.Context(), 0, make([]float64, len(added))); err != nil || !slices.Equal(control(), before) {
			t.Errorf("%s: a background of zeros did not bring the first draw back (%v)", law, err)
		}
	}
}

func TestABadBackgroundIsRefused(t *testing.T) {
	f := energy.NewField(testkit.Terms(skies()["Poisson"]), 1, parallel.NewScheduler(1))
	even := func(level float64) []float64 { return slices.Repeat([]float64{level}, f.Pixels()) }
	for name, err := range map[string]error{
		"the prior's": f.Rebind(1, even(1)), "a short one": f.Rebind(0, even(1)[1:]),
		"NaN": f.Rebind(0, even(math.NaN())), "negative light": f.Rebind(0, even(-1.1)),
	} {
		if err == nil {
			t.Errorf("%s was taken", name)
		}
	}
}

func TestAQuadraticsGradientFollowsTheBackground(t *testing.T) {
	for law, p := range skies() {
		f := energy.NewField(testkit.Terms(p).Only(0), 1, parallel.NewScheduler(1))
		quadratic, x := f.NewQuadratics()[0], precondition.Start(f)
		got, want := make([]float32, len(x)), make([]float32, len(x))
		_, added := glowing(p, 3)
		err := errors.Join(f.Rebind(0, added), f.Evaluate(t.Context(), got, x, quadratic.AddGradient, 1), f.Gradient(t.Context(), f.Patch(want), x, nil))
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: the gradient is %v (%v), want %v", law, got, err, want)
		}
	}
}
