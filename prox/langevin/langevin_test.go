package langevin_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/chain"
	"example.com/carom/imaging"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/testkit"
	"example.com/carom/lbps"
	"example.com/carom/prox"
	"example.com/carom/prox/langevin"
)

// gaussian has the precisions 1 + q, split between its two terms.
var (
	quadratic = prox.Quadratic{Centre: make([]float64, 3), Precisions: []float64{0, 1, 8}}
	gaussian  = langevin.Problem{Start: make([]float64, 3), Smooth: testkit.Bowl{1, 1, 1}, Lipschitz: 1, Prox: quadratic}
)

const lambda = 0.25 // so that L = 5

// smoothed returns the moments of a sampler whose variance is given by the envelope's precision.
func smoothed(variance func(precision float64) float64) testkit.Truth {
	truth := testkit.Truth{Mean: make([]float64, 3)}
	for _, q := range quadratic.Precisions {
		truth.SD = append(truth.SD, math.Sqrt(variance(1+q/(1+lambda*q))))
	}
	return truth
}

var undiscretised = smoothed(func(precision float64) float64 { return 1 / precision })

func TestMYULAHasItsClosedFormVariance(t *testing.T) {
	testkit.Statistical(t)
	const step = 0.2 // the default
	sampler := langevin.MYULA{Model: gaussian, Lambda: lambda}
	if err := smoothed(func(p float64) float64 { return 1 / (p * (1 - step*p/2)) }).Check(t, sampler, 4000); err != nil {
		t.Error(err)
	}
	if undiscretised.Check(t, sampler, 4000) == nil {
		t.Error("the step's bias went unnoticed")
	}
}

// chebyshev returns T_n(x) and U_{n−1}(x).
func chebyshev(n int, x float64) (t, u float64) {
	t, u = 1, 0
	for range n {
		t, u = x*t+(x*x-1)*u, t+x*u
	}
	return t, u
}

// The formula is from Abdulle, Almuslimani and Vilmart: a step is x ← A·x + B·√(2δ)·z.
func TestSKROCKHasItsClosedFormVariance(t *testing.T) {
	testkit.Statistical(t)
	const stages, step = 4, 3.0
	omega0 := 1 + 0.05/(stages*stages)
	t0, u0 := chebyshev(stages, omega0)
	omega1 := t0 / (stages * u0)
	truth := smoothed(func(precision float64) float64 {
		z := -step * precision
		tz, uz := chebyshev(stages, omega0+omega1*z)
		a, b := tz/t0, uz/u0*(1+omega1*z/2)
		return 2 * step * b * b / (1 - a*a)
	})
	sampler := langevin.SKROCK{Model: gaussian, Lambda: lambda, Stages: stages, Step: step}
	if err := truth.Check(t, sampler, 4000); err != nil {
		t.Error(err)
	}
	sampler.Step *= 1.05
	if truth.Check(t, sampler, 4000) == nil {
		t.Error("a step 5% too long went unnoticed")
	}
}

func TestMYUULAConvergesAsItsStepShrinks(t *testing.T) {
	testkit.Statistical(t)
	bias := func(step float64) (value, noise float64) {
		e := testkit.Measure(t, testkit.Begin(t, langevin.MYUULA{Model: gaussian, Lambda: lambda, Step: step}),
			8000, undiscretised.Discrepancy)
		return e.Value[len(e.Value)-1], e.Error[len(e.Error)-1]
	}
	coarse, _ := bias(0.4)
	for _, step := range []float64{0.1, 0.025} { // the method is of the first order
		if got, noise := bias(step); coarse < 0.1 || math.Abs(got) > coarse*step/0.4+4*noise {
			t.Errorf("the variance is off by %.4f ± %.4f at the step %v, and by %.4f at 0.4", got, noise, step, coarse)
		}
	}
}

func TestPMALAIsExact(t *testing.T) {
	testkit.Statistical(t)
	t.Parallel()
	laplace := func(fault float64) langevin.Problem {
		return langevin.Problem{Start: make([]float64, 3), Prox: prox.L1{Weights: []float64{fault, 2 * fault, 4 * fault}}}
	}
	laplaceTruth := testkit.Truth{Mean: make([]float64, 3), SD: []float64{math.Sqrt2, math.Sqrt2 / 2, math.Sqrt2 / 4}}
	// The prox is as poor as it can be made, with a λ that would bias the others badly.
	rough := langevin.Problem{
		Start:     make([]float64, 2),
		Smooth:    testkit.Bowl{1, 3},
		Lipschitz: 3,
		Prox:      prox.TV{Rows: 1, Cols: 2, Weight: 2, Tolerance: 10},
	}
	box := langevin.Problem{
		Start:     make([]float64, 2),
		Smooth:    testkit.Bowl{1, 3},
		Lipschitz: 3,
		Prox:      prox.Box{Low: -0.3, High: 2},
	}
	integrate := func(p langevin.Problem, low, high float64) testkit.Truth {
		return testkit.Integrate(func(x []float64) float64 {
			return p.Smooth.Value(x) + p.Prox.Value(x)
		}, []float64{low, low}, []float64{high, high}, 400)
	}
	for name, c := range map[string]struct {
		sampler langevin.PMALA
		truth   testkit.Truth
	}{
		"Gaussian": {
			langevin.PMALA{Model: gaussian},
			testkit.Truth{Mean: make([]float64, 3), SD: []float64{1, math.Sqrt(0.5), 1.0 / 3}},
		},
		"Laplace":      {langevin.PMALA{Model: laplace(1)}, laplaceTruth},
		"inexact prox": {langevin.PMALA{Model: rough, Lambda: 1}, integrate(rough, -5, 5)},
		"box":          {langevin.PMALA{Model: box}, integrate(box, -0.3, 2)},
	} {
		if err := c.truth.Check(t, c.sampler, 1200); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
	if laplaceTruth.Check(t, langevin.PMALA{Model: laplace(1.05)}, 4000) == nil {
		t.Error("weights 5% too large went unnoticed")
	}
}

func TestPMALACountsItsAcceptedMoves(t *testing.T) {
	problem := langevin.Problem{Start: make([]float64, 4), Smooth: testkit.Bowl{1, 1, 1, 1}, Lipschitz: 1}
	r := testkit.Must(chain.Run(t.Context(), langevin.PMALA{Model: problem}, chain.Settings{Draws: 20}))
	if share := r.AcceptedShare(); share < 0.3 || share > 0.8 {
		t.Errorf("it accepted a share of %v, and aims at 0.574", share)
	}
}

func TestPMALAAgreesWithOrdinaryFactorsOnAnImage(t *testing.T) {
	testkit.Statistical(t)
	t.Parallel()
	p := testkit.Scene(3, 4, testkit.RoughPSF(2, 2), blur.Periodic, 1, 0.8)
	posterior := testkit.Must(imaging.New(p))
	centre := testkit.Must(chain.Run(t.Context(), langevin.PMALA{Model: posterior}, chain.Settings{Draws: 100}))
	discrepancy := testkit.Truth{Mean: centre.Mean, SD: centre.SD}.Discrepancy
	graph, _ := testkit.OrdinaryGraph(p)
	want := testkit.Measure(t, testkit.Begin(t, lbps.Sampler{Model: graph}), 20000, discrepancy)
	if err := testkit.Measure(t, testkit.Begin(t, langevin.PMALA{Model: posterior}), 1600, discrepancy).Against(want); err != nil {
		t.Error(err)
	}
	if testkit.Measure(t, testkit.Begin(t, langevin.MYULA{Model: posterior, Lambda: 1}), 1000, discrepancy).Against(want) == nil {
		t.Error("an approximate sampler passed for exact")
	}
}

// An image's own fused gradient must be that of the general operators, on its quick paths and its slow one.
func TestAnImagesGradientIsTheEnvelopes(t *testing.T) {
	p := testkit.Scene(70, 37, testkit.RoughPSF(3, 2), blur.Periodic, 1, 0.1)
	env := engine.Env{Scheduler: parallel.NewScheduler(2)}
	for _, lambda := range []float64{0.02, 0.8, 40} {
		potential := testkit.Must(testkit.Must(imaging.New(p)).Splitting(t.Context(), env)).(engine.Potential[float32])
		unit, x := potential.Facts().Unit, slices.Clone(potential.Start())
		values := slices.Clone(testkit.Must(potential.Observe(t.Context(), x, x, x)).Values)
		flat := p
		flat.Alpha = 0
		_, want := testkit.Energy(flat, mat.NewDense(70, 37, values))
		prior := make([]float64, len(x))
		testkit.Must(prox.Envelope(t.Context(), prox.TV{Rows: 70, Cols: 37, Weight: p.Alpha}, prior, values, lambda))
		for call := range 2 { // the second knows how many iterations it needs
			got, squares := make([]float32, len(x)), 0.0
			err := potential.Move(t.Context(), got, 0, x, 0, x, 1, engine.Envelope{Lambda: lambda / (unit * unit)})
			if err != nil {
				t.Fatal(err)
			}
			for i, g := range got {
				squares += math.Pow(float64(g)/unit-want.RawMatrix().Data[i]-prior[i], 2)
			}
			if off := math.Sqrt(squares/float64(len(x))) / p.Alpha; off > 0.1 {
				t.Errorf("λ = %v, call %d: the gradient is off by %.3f α", lambda, call, off)
			}
		}
	}
}

func TestALongStepIsAnError(t *testing.T) {
	image := testkit.Must(imaging.New(testkit.Scene(8, 8, testkit.RoughPSF(2, 2), blur.Free, 1, 0.5)))
	for _, sampler := range []chain.Sampler{
		langevin.MYULA{Model: gaussian, Lambda: lambda, Step: 0.55},
		langevin.MYUULA{Model: gaussian, Lambda: lambda, Step: 5},
		langevin.SKROCK{Model: image, Stages: 3, Step: 50},
	} {
		if _, err := chain.Run(t.Context(), sampler, chain.Settings{Draws: 100}); !errors.Is(err, langevin.ErrDiverged) {
			t.Errorf("%T: got %v", sampler, err)
		}
	}
}
