package restore_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/carom/blur"
	"example.com/carom/chain"
	"example.com/carom/imageio"
	"example.com/carom/imaging"
	"example.com/carom/internal/picture"
	"example.com/carom/internal/testkit"
	"example.com/carom/restore"
)

var bell = testkit.Must(blur.Gaussian(1.5))

func grey(m *mat.Dense) *imageio.Image { return &imageio.Image{Channels: []*mat.Dense{m}} }

func filled(side int, value func(i, j int) float64) *imageio.Image {
	m := mat.NewDense(side, side, nil)
	m.Apply(func(i, j int, _ float64) float64 { return value(i, j) }, m)
	return grey(m)
}

func even(side int, x float64) *imageio.Image {
	return filled(side, func(_, _ int) float64 { return x })
}

// photograph returns a blurred part of the sample picture with noise of 2, and the truth.
func photograph(side int) (restore.Problem, *mat.Dense) {
	sharp := testkit.Must(imageio.Read(testkit.Data("camera.png"), imageio.Options{})).Channels[0].Slice(20, 32+side, 70, 82+side).(*mat.Dense)
	y := testkit.Must(bell.Simulate(sharp, blur.Free, 2, rand.New(rand.NewPCG(1, 1))))
	return restore.Problem{Observed: grey(y), PSF: []*blur.PSF{bell}}, mat.DenseCopyOf(sharp.Slice(6, 6+side, 6, 6+side))
}

const starFlux = 5000

// star returns one in the middle of a sky of 20, through some exposure.
func star(side int, exposure *imageio.Image) restore.Problem {
	sharp, source := mat.NewDense(side, side, nil), rand.NewPCG(1, 1)
	sharp.Set(side/2, side/2, starFlux)
	y := testkit.Must(bell.Apply(sharp, blur.Periodic))
	y.Apply(func(i, j int, x float64) float64 {
		return distuv.Poisson{Lambda: exposure.Channels[0].At(i, j)*(x+20) + 1e-9, Src: source}.Rand()
	}, y)
	return restore.Problem{Observed: grey(y), PSF: []*blur.PSF{bell}, Model: restore.Model{Noise: restore.Poisson, Background: 20}, Maps: restore.Maps{Exposure: exposure}}
}

func draws(n int) restore.Settings {
	return restore.Settings{Settings: chain.Settings{Draws: n, Seed: 1}}
}

func run(t *testing.T, p restore.Problem, s restore.Settings) *restore.Result {
	t.Helper()
	r, err := restore.Run(t.Context(), p, s)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func calibrate(t *testing.T, p restore.Problem) *restore.Fit {
	t.Helper()
	fit, err := restore.Calibrate(t.Context(), p, 0)
	if err != nil {
		t.Fatal(err)
	}
	return fit
}

func find(warnings []restore.Warning, kind restore.Kind) restore.Warning {
	if k := slices.IndexFunc(warnings, func(w restore.Warning) bool { return w.Kind == kind }); k >= 0 {
		return warnings[k]
	}
	return restore.Warning{}
}

func distance(m *imageio.Image, truth *mat.Dense) float64 {
	return testkit.Distance(picture.Values(m), truth.RawMatrix().Data)
}

func TestTheDefaultsRestoreAPictureWithoutAWarning(t *testing.T) {
	p, truth := photograph(128)
	r := run(t, p, restore.Settings{})
	if gain := distance(p.Observed, truth) / distance(r.Mean, truth); gain < 1.3 || len(r.Warnings) > 0 || !r.Exact || r.ESS < 400 || math.Abs(r.Fit.Sigma/2-1) > 0.15 {
		t.Errorf("the error falls %.2f times at an ESS of %.0f, with sigma %g and the warnings %q", gain, r.ESS, r.Fit.Sigma, r.Warnings)
	}
}

func TestHotPixelsAreDroppedFromACopy(t *testing.T) {
	p, truth := photograph(64)
	clean := distance(run(t, p, draws(40)).Mean, truth)
	for k := range 10 {
		p.Observed.Channels[0].Set(5+5*k, 7+k*17%50, 4095)
	}
	r := run(t, p, draws(40))
	if w := find(r.Warnings, restore.OutliersDropped); w.Count != 10 || w.At != (restore.Place{Row: 5, Col: 7}) || distance(r.Mean, truth) > 1.05*clean {
		t.Errorf("the error is %.3g and was %.3g, with the warnings %q", distance(r.Mean, truth), clean, r.Warnings)
	}
	if p.Observed.Channels[0].At(5, 7) != 4095 {
		t.Error("the problem was changed")
	}
	p, _ = photograph(32)
	p.Sigma, p.Alpha = 2, 0.1 // which keep them
	p.Observed.Channels[0].Set(15, 16, 255)
	if r := run(t, p, draws(10)); find(r.Warnings, restore.PixelsMisfit).At != (restore.Place{Row: 15, Col: 16}) {
		t.Errorf("kept outliers give the warnings %q", r.Warnings)
	}
}

func TestAStoredFitResumesAndMerges(t *testing.T) {
	p, _ := photograph(24)
	p.Gamma, p.Observed.Depth = restore.Gamma{SRGB: true}, 8
	path := func(name string) string { return filepath.Join(t.TempDir(), name) }
	s, first, second := draws(30), path("a"), path("b")
	s.Scales, s.Regions = []int{4}, []restore.Region{{Name: "a", Box: imageio.Box{Rows: 3, Cols: 3}}}
	whole := run(t, p, s)

	s.Draws, s.Checkpoint = 10, first
	fit := run(t, p, s).Fit
	s.Draws, s.Resume = 30, true
	if resumed := testkit.Must(fit.Sample(t.Context(), s)); !mat.Equal(resumed.Mean.Channels[0], whole.Mean.Channels[0]) || resumed.Regions[0] != whole.Regions[0] {
		t.Error("a resumed run differs from an unbroken one")
	}

	p.Earlier, s.Seed, s.Resume, s.Checkpoint = fit, 2, false, second
	if run(t, p, s).Fit.Fingerprint() != fit.Fingerprint() {
		t.Error("a run that follows an earlier one has another posterior")
	}
	if pooled := testkit.Must(fit.Merge(t.Context(), s.Questions, first, second)); pooled.Draws != 60 || len(pooled.Scales) != 1 {
		t.Errorf("the merged run has %d draws and %d scales", pooled.Draws, len(pooled.Scales))
	}
}

func TestAFingerprintFollowsThePosterior(t *testing.T) {
	base := func() restore.Problem {
		p, _ := photograph(16)
		p.Sigma, p.Alpha = 2, 0.1
		return p
	}
	usual := calibrate(t, base()).Fingerprint()
	for name, c := range map[string]struct {
		change        func(*restore.Problem)
		data, weights bool
	}{
		"nothing that counts": {func(p *restore.Problem) { p.Upsample, p.ExactPSF = 1, true }, false, false},
		"a pixel":             {func(p *restore.Problem) { p.Observed.Channels[0].Set(3, 3, math.NaN()) }, true, false},
		"the PSF":             {func(p *restore.Problem) { p.SharpenPSF = true }, true, false},
		"the exposure":        {func(p *restore.Problem) { p.Maps.Exposure = even(16, 2) }, true, false},
		"alpha":               {func(p *restore.Problem) { p.Alpha = 0.2 }, false, true},
	} {
		p := base()
		c.change(&p)
		if got := calibrate(t, p).Fingerprint(); (got.Data != usual.Data) != c.data || (got.Weights != usual.Weights) != c.weights {
			t.Errorf("%s: the data changed %t, and the weights %t", name, got.Data != usual.Data, got.Weights != usual.Weights)
		}
	}
}

func TestASpentTimeIsStillALimitOnEstimates(t *testing.T) {
	p, _ := photograph(20)
	fit := calibrate(t, p)
	if err := fit.Estimate(t.Context(), imaging.Effort{Time: time.Nanosecond}); err != nil || find(fit.Warnings, restore.RoughEstimates).Kind == "" {
		t.Errorf("the error is %v, and the warnings are %q", err, fit.Warnings)
	}
}

func TestBadProblemsAreRefused(t *testing.T) {
	for want, spoil := range map[string]func(*restore.Problem, *restore.Settings){
		"needs both":      func(p *restore.Problem, _ *restore.Settings) { p.PSF = []*blur.PSF{nil} },
		"one size":        func(p *restore.Problem, _ *restore.Settings) { p.Observed.Planes = 5 },
		"must have 16×16": func(p *restore.Problem, _ *restore.Settings) { p.Maps.Variance = even(4, 1) },
		"given twice": func(p *restore.Problem, _ *restore.Settings) {
			p.Maps.Variance, p.Maps.Sigma = even(16, 1), even(16, 1)
		},
		"negative at 100%":  func(p *restore.Problem, _ *restore.Settings) { p.Maps.Exposure = even(16, -1) },
		"no observations":   func(p *restore.Problem, _ *restore.Settings) { p.Maps.InverseVariance = even(16, 0) },
		"its white":         func(p *restore.Problem, _ *restore.Settings) { p.Gamma.SRGB = true },
		"must have none":    func(p *restore.Problem, _ *restore.Settings) { p.Prior, p.Alpha = restore.Adaptive, 1 },
		"must be finished":  func(p *restore.Problem, _ *restore.Settings) { p.Earlier = new(restore.Fit) },
		"no sampler":        func(_ *restore.Problem, s *restore.Settings) { s.Sampler = "gibbs" },
		"between 0 and 1":   func(_ *restore.Problem, s *restore.Settings) { s.Level = 90 },
		"is empty, or leav": func(_ *restore.Problem, s *restore.Settings) { s.Regions = []restore.Region{{Name: "a"}} },
	} {
		p, _ := photograph(16)
		s := draws(2)
		spoil(&p, &s)
		if _, err := restore.Run(t.Context(), p, s); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
