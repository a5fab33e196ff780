package restore_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/imageio"
	"example.com/carom/internal/picture"
	"example.com/carom/internal/testkit"
	"example.com/carom/restore"
)

func TestEveryFormOfErrorsGivesOnePosterior(t *testing.T) {
	bad := map[int]float64{2: math.NaN(), 3: 0, 4: math.Inf(1)}
	errorsOf := func(usual float64) *imageio.Image {
		return filled(32, func(i, j int) float64 {
			if x, marked := bad[j]; marked && i == 5 {
				return x
			}
			return usual
		})
	}
	var fits []*restore.Fit
	for _, maps := range []restore.Maps{{Sigma: errorsOf(2)}, {Variance: errorsOf(4)}, {InverseVariance: errorsOf(0.25)}} {
		p, _ := photograph(32)
		p.Maps = maps
		fit := calibrate(t, p)
		if w := fit.Warnings; len(w) != 1 || w[0].Kind != restore.ErrorsMissing || w[0].Count != 3 || fit.Maps.Sigma.Channels[0].At(0, 0) != 2 {
			t.Errorf("sigma is %g, with the warnings %q", fit.Maps.Sigma.Channels[0].At(0, 0), w)
		}
		if fits = append(fits, fit); fit.Fingerprint().Data != fits[0].Fingerprint().Data {
			t.Error("other observations are missing")
		}
	}
}

func TestWhatDetectorsAndPipelinesDoIsNamed(t *testing.T) {
	const side = 96
	change := func(p *restore.Problem, value func(i, j int, y float64) float64) {
		p.Observed.Channels[0].Apply(value, p.Observed.Channels[0])
	}
	smooth := func(p *restore.Problem) { // as resampling does, to the noise too
		p.Observed.Channels[0] = testkit.Must(testkit.Must(blur.Gaussian(0.65)).Apply(p.Observed.Channels[0], blur.Free))
	}
	for want, spoil := range map[restore.Kind]func(*restore.Problem){
		restore.Saturated: func(p *restore.Problem) { change(p, func(_, _ int, y float64) float64 { return min(y, 205) }) },
		restore.Mosaic: func(p *restore.Problem) {
			change(p, func(i, j int, y float64) float64 { return y * [2][2]float64{{0.6, 1}, {1, 0.4}}[i%2][j%2] })
		},
		restore.Encoded:               func(p *restore.Problem) { p.Observed.Metadata.Encoded = true },
		restore.WrongErrors:           func(p *restore.Problem) { p.Maps.Sigma = even(side, 0.25) },
		restore.CorrelationAllowedFor: smooth,
		restore.CorrelatedNoise:       func(p *restore.Problem) { smooth(p); p.Sigma = 0.85 },
		"":                            func(p *restore.Problem) { smooth(p); p.Sigma = 2 },
	} {
		p, _ := photograph(side)
		p.Outliers = restore.KeepOutliers
		spoil(&p)
		if got := calibrate(t, p).Warnings; find(got, want).Kind != want || want == "" && len(got) > 0 {
			t.Errorf("the warnings are %q, want %q", got, want)
		}
	}
}

func TestCardsNameAMosaicAndASaturation(t *testing.T) {
	p, _ := photograph(32)
	p.Observed.Metadata.Cards = []string{"BAYERPAT= 'RGGB    '", "SATURATE=                200.0"}
	if w := calibrate(t, p).Warnings; find(w, restore.Mosaic).Kind == "" || find(w, restore.Saturated).Found != 200 {
		t.Errorf("the warnings are %q", w)
	}
}

func TestAStarOnAStepInTheExposureIsMeasured(t *testing.T) {
	testkit.Statistical(t)
	s := draws(60)
	s.Regions = []restore.Region{{Name: "star", Circle: restore.Circle{Row: 16, Col: 16, Radius: 5}}}
	r := run(t, star(32, filled(32, func(i, _ int) float64 { return 1 / float64(1+i/17) })), s)
	if star := r.Regions[0]; math.Abs(star.Sum-starFlux) > 4*star.SumSD || star.SumSD > 0.03*starFlux {
		t.Errorf("the flux is %.0f ± %.0f", star.Sum, star.SumSD)
	}
	if size := picture.Span(r.Residuals, 0.16); size[0] < -1.2 || size[1] > 1.2 {
		t.Errorf("two thirds of the residuals lie in %.2f", size)
	}
}

func TestAWideGapIsNoMeasurement(t *testing.T) {
	testkit.Statistical(t)
	const side, edge = 48, 20 // the star's wing reaches the gap
	p := star(side, filled(side, func(i, _ int) float64 { return float64(min(1, i/edge)) }))
	s := draws(40)
	s.Scales, s.Regions = []int{4}, []restore.Region{{Name: "gap", Box: imageio.Box{Rows: 12, Cols: side}}}
	r := run(t, p, s)
	mean := r.Mean.Channels[0]
	if light := mat.Sum(mean.Slice(edge-3, side, 0, side)); !math.IsNaN(mean.At(edge-6, 24)) || !math.IsNaN(r.Scales[0].Upper.Channels[0].At(0, 0)) || !(math.Abs(light/starFlux-1) < 0.15) {
		t.Errorf("the gap holds %g, and the rest %.0f", mean.At(edge-6, 24), light)
	}
	if gap := r.Regions[0]; gap.Mean > 2 || find(r.Warnings, restore.GapBlanked).Count == 0 || find(r.Warnings, restore.RegionInGap).Count != 1 {
		t.Errorf("the prior puts %.3g in each pixel of the gap, and the warnings are %q", gap.Mean, r.Warnings)
	}

	p.Alpha = 0.5 // given weights keep their posterior
	if r := run(t, p, draws(4)); floats.HasNaN(picture.Values(r.Mean)) || find(r.Warnings, restore.GapFilled).Count == 0 {
		t.Errorf("with a given weight, the warnings are %q", r.Warnings)
	}
}
