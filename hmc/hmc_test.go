package hmc_test

import (
	"context"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/chain"
	"example.com/carom/hmc"
	"example.com/carom/imaging"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/leapfrog"
	"example.com/carom/internal/random"
	"example.com/carom/internal/testkit"
)

// exposed is an image whose draws are the whole grid, with a rim if it has one.
type exposed struct {
	problem imaging.Problem
	// heedless plants a fault: every path passes the test.
	heedless bool
}

type exposedFlow struct {
	*leapfrog.Flow
	heedless bool
}

func (e exposed) Flow(ctx context.Context, env engine.Env) (engine.Flow, error) {
	return exposedFlow{testkit.Must(testkit.Must(imaging.New(e.problem)).Flow(ctx, env)).(*leapfrog.Flow), e.heedless}, nil
}

func (f exposedFlow) Propose(ctx context.Context, key random.Key, step float64, steps int) (float64, error) {
	rise, err := f.Flow.Propose(ctx, key, step, steps)
	if f.heedless {
		rise = min(rise, -rise) / 4
	}
	return rise, err
}

func (f exposedFlow) Observe(context.Context) (engine.Draw, error) {
	x := make([]float64, len(f.X))
	vec.Widen(x, f.X, f.Centre, f.Unit)
	return engine.Draw{Values: x}, nil
}

// stein holds a model's draws to E[(x − c)·∂U] = 1 for a problem's own U, pixel by pixel and on average. At a wall c must be zero.
func stein(t *testing.T, p imaging.Problem, model exposed, draws int) error {
	process := testkit.Begin(t, hmc.Sampler{Model: model})
	centre := testkit.Measure(t, process, draws/8, func(dst []float64, d engine.Draw) []float64 { return append(dst, d.Values...) }).Value
	walls := p.Positive || p.Noise == imaging.Poisson
	rows, cols := testkit.Blank(p).Dims()
	return testkit.Measure(t, process, draws, func(dst []float64, d engine.Draw) []float64 {
		_, gradient := testkit.Energy(p, mat.NewDense(rows, cols, d.Values))
		sum := 0.0
		for i, g := range gradient.RawMatrix().Data {
			if x := d.Values[i]; walls { // the sum is from E[f·∂U − ∂f] = 0 for f = x/(1 + x), in which the stars have little say
				dst, sum = append(dst, x*g-1), sum+(x*g-1/(1+x))/(1+x)
			} else {
				dst, sum = append(dst, g, (x-centre[i])*g-1), sum+(x-centre[i])*g-1
			}
		}
		return append(dst, sum)
	}).AgainstZero()
}

var (
	rough, deep = testkit.RoughPSF, testkit.DeepPSF
	everything  = testkit.Variants[len(testkit.Variants)-1]
)

func TestEveryModelIsExact(t *testing.T) {
	testkit.Statistical(t)
	positive := testkit.Photons(6, 9, rough(2, 3), blur.Free, 50)
	positive.Noise, positive.Sigma, positive.Positive, positive.L1 = imaging.Gaussian, 1.5, true, 0.1
	for name, p := range map[string]imaging.Problem{
		"one pixel":          testkit.Scene(1, 1, rough(1, 1), blur.Free, 1, 0.5),
		"a wide PSF":         testkit.Scene(5, 7, rough(21, 23), blur.Periodic, 0.3, 0.5),
		"a wide PSF's rim":   testkit.Scene(3, 4, rough(11, 12), blur.Free, 0.3, 0.5),
		"every term":         everything.Of(testkit.WithHoles(testkit.Stack(2, 2, 3, deep(2, 2, 2), blur.Free, 1, 0.5), 7)),
		"walls":              positive,
		"photons":            testkit.Photons(7, 9, rough(15, 17), blur.Periodic, 100),
		"a volume":           testkit.PhotonStack(4, 3, 6, deep(2, 2, 2), blur.Free, 50),
		"ten million counts": testkit.Photons(7, 9, rough(2, 2), blur.Periodic, 3e7),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if err := stein(t, p, exposed{problem: p}, 6000); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestPlantedFaultsAreCaught(t *testing.T) {
	testkit.Statistical(t)
	p := testkit.Scene(9, 13, rough(2, 3), blur.Periodic, 2, 0.5)
	heavier := p
	heavier.Alpha *= 1.05
	if err := stein(t, p, exposed{problem: p}, 6000); err != nil {
		t.Errorf("without a fault: %v", err)
	}
	for name, faulty := range map[string]exposed{"alpha 5% too large": {problem: heavier}, "no Metropolis test": {p, true}} {
		if stein(t, p, faulty, 6000) == nil {
			t.Errorf("%s went unnoticed", name)
		}
	}
}

func TestWorkersAndBreaksDoNotChangeTheResult(t *testing.T) {
	for _, p := range []imaging.Problem{
		testkit.Scene(70, 66, rough(30, 30), blur.Periodic, 1, 0.5),
		everything.Of(testkit.Scene(40, 36, rough(20, 20), blur.Free, 1, 0.5)),
		testkit.PhotonStack(18, 5, 7, deep(2, 2, 2), blur.Free, 50),
	} {
		sampler, checkpoint := hmc.Sampler{Model: testkit.Must(imaging.New(p))}, filepath.Join(t.TempDir(), "checkpoint")
		whole := testkit.Must(chain.Run(t.Context(), sampler, chain.Settings{Draws: 8, Workers: 1}))
		testkit.Must(chain.Run(t.Context(), sampler, chain.Settings{Draws: 4, Workers: 2, Checkpoint: checkpoint}))
		resumed := testkit.Must(chain.Resume(t.Context(), sampler, chain.Settings{Draws: 8, Workers: 2, Checkpoint: checkpoint}))
		if !slices.Equal(whole.Mean, resumed.Mean) {
			t.Errorf("%d planes: the means differ", p.Planes)
		}
	}
}

func TestItSuitsWidePSFsAndVolumes(t *testing.T) {
	for name, c := range map[string]struct {
		problem imaging.Problem
		suits   bool
	}{
		"a small PSF":     {testkit.Scene(100, 100, rough(9, 9), blur.Free, 1, 0.5), false},
		"a separable one": {testkit.Scene(100, 100, testkit.Must(blur.Gaussian(3)), blur.Free, 1, 0.5), false},
		"a wide one":      {testkit.Scene(100, 100, rough(45, 45), blur.Free, 1, 0.5), true},
		"a volume":        {testkit.Stack(5, 9, 9, deep(3, 3, 3), blur.Free, 1, 0.5), true},
	} {
		if got := testkit.Must(imaging.New(c.problem)).SuitsHMC(); got != c.suits {
			t.Errorf("%s: got %v", name, got)
		}
	}
}
