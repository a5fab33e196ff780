package imaging_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/carom/blur"
	"example.com/carom/chain"
	"example.com/carom/hmc"
	"example.com/carom/imageio"
	"example.com/carom/imaging"
	"example.com/carom/internal/testkit"
	"example.com/carom/lbps"
)

func adapt(t *testing.T, colours ...imaging.Problem) []imaging.Problem {
	t.Helper()
	adapted, fit, err := imaging.Adapt(t.Context(), colours, imaging.Effort{})
	if err != nil || !fit.Complete {
		t.Fatalf("got %+v and %v", fit, err)
	}
	return adapted
}

func sample(t *testing.T, p imaging.Problem, seed uint64, draws int) *chain.Result {
	return testkit.Must(chain.Run(t.Context(), lbps.Sampler{Model: testkit.Must(imaging.New(p))}, chain.Settings{Draws: draws, Seed: seed}))
}

func sharpPart(top, left, side int) *mat.Dense {
	return mat.DenseCopyOf(testkit.Must(imageio.Read(testkit.Data("camera.png"), imageio.Options{})).Channels[0].Slice(top, top+side, left, left+side))
}

// expose returns a problem with nothing but its PSF, and the truth in its frame.
func expose(sharp *mat.Dense, psf string, sigma float64, seed uint64) (imaging.Problem, []float64) {
	p := imaging.Problem{PSF: testkit.Must(blur.Parse(psf))}
	p.Observed = testkit.Must(p.PSF.Simulate(sharp, blur.Free, sigma, rand.New(rand.NewPCG(seed, 1))))
	height, width := p.PSF.Dims()
	var truth mat.Dense
	truth.Apply(func(i, j int, _ float64) float64 { return sharp.At(i+height/2, j+width/2) }, p.Observed)
	return p, truth.RawMatrix().Data
}

func covered(r *chain.Result, truth []float64) (share float64) {
	lower, upper := r.Quantile(0.05), r.Quantile(0.95)
	for at, x := range truth {
		if lower[at] <= x && x <= upper[at] {
			share += 1 / float64(len(truth))
		}
	}
	return share
}

func TestTheAdaptivePriorBeatsOneWeight(t *testing.T) {
	testkit.Statistical(t)
	p, truth := expose(sharpPart(30, 70, 100), "motion:9,30", 2, 1)
	adapted := adapt(t, p)[0]
	fit := testkit.Must(imaging.Estimate(t.Context(), p, imaging.Effort{}))
	p.Sigma, p.Alpha = fit.Sigma, fit.Alpha
	even, local := sample(t, p, 1, 100), sample(t, adapted, 1, 100)
	if ratio := testkit.Distance(local.Mean, truth) / testkit.Distance(even.Mean, truth); ratio > 0.92 {
		t.Errorf("its error is %.2f of total variation's", ratio)
	}
	if share := covered(local, truth); share < 0.87 || share > 0.98 || math.Abs(adapted.Sigma/2-1) > 0.1 || adapted.Maps.L1 != nil {
		t.Errorf("it covers %.2f, with σ = %.2f and l1 = %v", share, adapted.Sigma, adapted.Maps.L1 != nil)
	}
}

func TestABeadKeepsItsBrightness(t *testing.T) {
	testkit.Statistical(t)
	const side = 60
	sharp := mat.NewDense(side, side, nil)
	for k := range 9 {
		sharp.Set(12+k/3*17, 13+k%3*16, 3000)
	}
	p, truth := expose(sharp, "gaussian:1.2", 3, 1)
	adapted := adapt(t, p)[0]
	if adapted.Maps.L1 == nil {
		t.Error("points on zero got no l1")
	}
	r := sample(t, adapted, 1, 200)
	upper := r.Quantile(0.95)
	for at, x := range truth {
		if x > 0 && (upper[at] < 0.9*x || r.Mean[at] < 0.7*x) {
			t.Errorf("a bead of %v has the mean %.0f and the upper bound %.0f", x, r.Mean[at], upper[at])
		}
	}
	p.Offset = -50
	if adapt(t, p)[0].Maps.L1 != nil {
		t.Error("points on a glow got l1")
	}
}

// The gaps between seeds are averaged over so many pixels that they are known to about 3%.
func TestTheErrorIsHonestInFlatPartsAndOnEdges(t *testing.T) {
	testkit.Statistical(t)
	p, _ := expose(sharpPart(20, 70, 84), "box:5", 1, 1)
	adapted := adapt(t, p)[0]
	weights := mat.DenseCopyOf(adapted.Maps.Alpha).RawMatrix().Data
	order := make([]int, len(weights))
	floats.Argsort(weights, order)
	gaps, claims := make([]float64, len(order)), make([]float64, len(order))
	for seed := range uint64(2) {
		one, other := sample(t, adapted, 2*seed, 300), sample(t, adapted, 2*seed+1, 300)
		for rank, at := range order {
			width := one.SD[at] + other.SD[at]
			gaps[rank] += math.Pow((one.Mean[at]-other.Mean[at])/width, 2)
			claims[rank] += math.Pow(math.Hypot(one.MCSE[at], other.MCSE[at])/width, 2)
		}
	}
	for name, ranks := range map[string][2]int{"edges": {0, len(order) / 10}, "flat parts": {len(order) / 2, len(order)}} {
		ratio := math.Sqrt(floats.Sum(claims[ranks[0]:ranks[1]]) / floats.Sum(gaps[ranks[0]:ranks[1]]))
		if !(math.Abs(ratio-1) < 0.15) {
			t.Errorf("in %s, mcse is %.2f of the gap between seeds", name, ratio)
		}
	}
}

func TestTheMapsFollowTheUnitsAndNotTheWorkers(t *testing.T) {
	p, _ := expose(sharpPart(30, 70, 90), "box:3", 2, 1)
	p = testkit.WithHoles(p, 37)
	p.Sigma = 2
	want := adapt(t, p)[0].Maps
	for _, workers := range []int{1, 3} {
		got, _, err := imaging.Adapt(t.Context(), []imaging.Problem{p}, imaging.Effort{Workers: workers})
		if maps := testkit.Must(got, err)[0].Maps; !mat.Equal(maps.Alpha, want.Alpha) || !mat.Equal(maps.EdgeDown, want.EdgeDown) {
			t.Errorf("%d workers found other maps", workers)
		}
	}
	const unit = 3e-7
	var small, ratios mat.Dense
	small.Apply(func(_, _ int, y float64) float64 { return unit * (y + 5000) }, p.Observed)
	p.Observed, p.Sigma = &small, unit*p.Sigma
	ratios.DivElem(adapt(t, p)[0].Maps.Alpha, want.Alpha)
	if least, most := unit*mat.Min(&ratios), unit*mat.Max(&ratios); least < 0.95 || most > 1.05 {
		t.Errorf("in other units the weights are %.3f to %.3f of what they were", least, most)
	}
}

func TestColoursHelpEachOtherAsFarAsTheyAreAlike(t *testing.T) {
	testkit.Statistical(t)
	for _, c := range []struct {
		name  string
		shift int
		most  float64
	}{{"alike", 0, 0.99}, {"unrelated", 60, 1.05}} {
		var colours []imaging.Problem
		var truth []float64
		for k := range 3 {
			p, own := expose(sharpPart(30+k*c.shift/2, 130-k*c.shift, 64), "box:3", 8, uint64(k))
			if colours = append(colours, p); k == 0 {
				truth = own
			}
		}
		together, alone := sample(t, adapt(t, colours...)[0], 1, 100), sample(t, adapt(t, colours[0])[0], 1, 100)
		if ratio := testkit.Distance(together.Mean, truth) / testkit.Distance(alone.Mean, truth); ratio > c.most {
			t.Errorf("among %s colours, the error is %.3f of that alone", c.name, ratio)
		}
	}
}

func TestOddPicturesCanBeAdaptedTo(t *testing.T) {
	plain := func(y *mat.Dense) imaging.Problem {
		return imaging.Problem{Observed: y, PSF: testkit.Must(blur.Box(3))}
	}
	hollow := sharpPart(30, 70, 48)
	hole := hollow.Slice(4, 44, 0, 40).(*mat.Dense)
	hole.Scale(math.NaN(), hole)
	fine, periodic, mapped := plain(sharpPart(30, 70, 20)), plain(sharpPart(30, 70, 20)), plain(sharpPart(30, 70, 20))
	fine.Upsample, periodic.Boundary, mapped.Maps.Sigma = 2, blur.Periodic, testkit.Uneven(20, 20, 2, 0.5)
	for name, colours := range map[string][]imaging.Problem{
		"one pixel":       {plain(mat.NewDense(1, 1, []float64{7}))},
		"one row":         {plain(testkit.Noise(1, 30, 1))},
		"constant":        {plain(mat.NewDense(9, 9, nil))},
		"an empty colour": {plain(sharpPart(30, 70, 20)), plain(mat.NewDense(20, 20, nil))},
		"mostly missing":  {plain(hollow)},
		"upsampled":       {fine},
		"periodic":        {periodic},
		"a map of sigma":  {mapped},
	} {
		t.Run(name, func(t *testing.T) {
			for _, p := range adapt(t, colours...) {
				if r := sample(t, p, 1, 10); !(testkit.MeanSquare(r.Mean) < 1e6 && testkit.MeanSquare(r.SD) < 1e6) {
					t.Errorf("the mean squares of the mean and the sd are %v and %v", testkit.MeanSquare(r.Mean), testkit.MeanSquare(r.SD))
				}
			}
		})
	}
}

func TestAdaptRefusesAndStops(t *testing.T) {
	p, _ := expose(sharpPart(30, 70, 20), "box:3", 2, 1)
	other, _ := expose(sharpPart(30, 70, 21), "box:3", 2, 1)
	weighted := p
	weighted.Beta = 1
	for want, colours := range map[string][]imaging.Problem{"at least one": nil, "must have none": {weighted}, "their size": {p, other}} {
		if _, _, err := imaging.Adapt(t.Context(), colours, imaging.Effort{}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := imaging.Adapt(ctx, []imaging.Problem{p}, imaging.Effort{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// A picture's recipe fails this.
func TestAThinMembraneIsNotFlattened(t *testing.T) {
	testkit.Statistical(t)
	const planes, side = 12, 38
	psf, source := testkit.Must(blur.AxisGaussian(1, 1.3, 1.3)), rand.NewPCG(1, 1)
	cell := mat.NewDense(planes*side, side, nil)
	cell.Apply(func(i, j int, _ float64) float64 {
		radius := math.Hypot(3.2*float64(i/side-planes/2), math.Hypot(float64(i%side-side/2), float64(j-side/2)))
		return 150 * math.Exp(-(radius-13)*(radius-13)/1.6)
	}, cell)
	counts := testkit.Must(psf.ApplyVolume(cell, planes, blur.Periodic))
	counts.Apply(func(_, _ int, mean float64) float64 { return distuv.Poisson{Lambda: mean + 1e-9, Src: source}.Rand() }, counts)
	p := imaging.Problem{Observed: counts, Planes: planes, Aspect: 2, PSF: psf, Boundary: blur.Periodic, Noise: imaging.Poisson}
	adapted, _, err := imaging.Adapt(t.Context(), []imaging.Problem{p}, imaging.Effort{})
	model := testkit.Must(imaging.New(testkit.Must(adapted, err)[0]))
	result := testkit.Must(chain.Run(t.Context(), hmc.Sampler{Model: model}, chain.Settings{Draws: 60}))
	lower, upper := result.Quantile(0.05), result.Quantile(0.95)
	var bright, held float64
	for at, truth := range cell.RawMatrix().Data {
		if truth > 30 {
			if bright++; lower[at] <= truth && truth <= upper[at] {
				held++
			}
		}
	}
	if held < 0.9*bright {
		t.Errorf("the 90%% intervals hold %.0f of %.0f bright voxels", held, bright)
	}
}
