package recipes

import (
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/chain"
	"example.com/carom/imageio"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/spectral"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/picture"
	"example.com/carom/internal/simulate"
	"example.com/carom/internal/testkit"
	"example.com/carom/restore"
)

// A recipe is a kind of picture, and the model for it.
type recipe struct {
	name, psf string
	// size is that of the smaller picture. light gives its values from the sample photograph's.
	size  imageio.Shape
	light func(grey float64) float64
	model restore.Model
	ess   float64
}

func grey(x float64) float64 { return x }

func dim(x float64) float64 { return 60 * math.Pow(1-x/255, 2) }

var (
	flat     = imageio.Shape{Rows: 256, Cols: 256, Channels: 1}
	adaptive = restore.Model{Prior: restore.Adaptive}
	gamma    = restore.Gamma{Power: 2.2, White: 255}

	recipes = []recipe{
		{"shaken", "motion:15,30", flat, grey, adaptive, 400},
		{"defocus", "disk:14", flat, grey, adaptive, 400},
		{"colour", "disk:3", imageio.Shape{Rows: 192, Cols: 192, Channels: 3}, func(x float64) float64 { return x * x / 255 }, restore.Model{Gamma: gamma}, 400},
		{"photons", "gaussian:1.5", flat, dim, restore.Model{Noise: restore.Poisson}, 400},
		{"stack", "gaussian:2,1,1", imageio.Shape{Planes: 20, Rows: 62, Cols: 62, Channels: 1}, dim, restore.Model{Noise: restore.Poisson, Aspect: 2}, 100},
	}
)

// observe blurs the mirrored photograph, which shifts from plane to plane and from colour to colour.
func (r recipe) observe(times float64) restore.Problem {
	photograph, psf := testkit.Must(imageio.Read(testkit.Data("camera.png"), imageio.Options{})).Channels[0], testkit.Must(blur.Parse(r.psf))
	mirror := func(at int) int { return min(at%512, 511-at%512) }
	planes, rows, cols := psf.Size()
	size := picture.Size(r.size)
	size = box.Pt(int(math.Sqrt(times)*float64(size.X))+cols-1, int(math.Sqrt(times)*float64(size.Y))+rows-1, size.Z+planes-1)
	shape := picture.Shape(size, r.size.Channels)
	m := picture.Mapped(picture.Image(shape, make([]float64, size.Count()*shape.Channels)), func(c, i, j int, _ float64) float64 {
		return r.light(photograph.At(mirror(i%size.Y), mirror(j+i/size.Y+80))) * (1 - 0.2*float64(c))
	})
	if err := (simulate.Optics{PSF: picture.Kernel(1, []*blur.PSF{psf}), Bin: 1}).Blur(m); err != nil {
		panic(err)
	}
	even := func(x float64) simulate.Field { return func(_, _, _ int) float64 { return x } }
	sensor := simulate.Sensor{Gain: 1, Sigma: even(1.5), Background: even(0), Exposure: even(1), Gamma: r.model.Gamma, Volume: size.Z > 1}
	if sensor.Photons = r.model.Noise == restore.Poisson; sensor.Photons {
		sensor.Sigma = even(0)
	}
	return restore.Problem{Observed: testkit.Must(sensor.Observe(m, 1)), PSF: []*blur.PSF{psf}, Model: r.model}
}

// lucy times a hundred iterations of Richardson-Lucy with a free boundary, from the fastest of a few. It has our own transforms.
func lucy(b *testing.B, p restore.Problem) float64 {
	planes, rows, cols := p.PSF[0].Size()
	kernel := box.Pt(cols, rows, planes)
	torus := spectral.FastSize(picture.Size(picture.ShapeOf(p.Observed)).Add(kernel.Span()))
	f, fastest := spectral.NewFilter(torus, parallel.NewScheduler(1)), math.Inf(1)
	f.SetKernel(mat.DenseCopyOf(p.PSF[0]).RawMatrix().Data, kernel, box.Point{})
	all, work, x := box.Sized(torus), f.Image(), slices.Repeat([]float32{1}, torus.Count())
	pass := func(value func(x *float32, filtered float32) float32) {
		for first := range all.Rows {
			pixels, row := x[torus.Index(first):], work.Run(first, torus.X)
			for j := range row {
				row[j] = value(&pixels[j], row[j])
			}
		}
	}
	pass(func(x *float32, _ float32) float32 { return *x })
	for range 4 {
		began := time.Now()
		testkit.Must(0, f.Convolve(b.Context(), work, all, work, all))
		pass(func(_ *float32, blurred float32) float32 { return 1 / blurred })
		testkit.Must(0, f.Correlate(b.Context(), work, all, work, all))
		pass(func(x *float32, ratio float32) float32 { *x *= ratio; return *x })
		fastest = min(fastest, time.Since(began).Seconds())
	}
	return 100 * fastest * float64(len(p.Observed.Channels))
}

func (r recipe) run(b *testing.B, p restore.Problem, sampler restore.Sampler) *restore.Result {
	began := time.Now()
	result := testkit.Must(restore.Run(b.Context(), p, restore.Settings{Settings: chain.Settings{ESS: r.ess, Seed: 1, Workers: 1}, Method: restore.Method{Sampler: sampler}}))
	b.ReportMetric(time.Since(began).Seconds(), string(sampler)+"-s")
	return result
}

// BenchmarkRecipes also holds the first picture against the exact one: the rms gap between the means, in standard deviations,
// and the deciles of the ratio of the standard deviations.
func BenchmarkRecipes(b *testing.B) {
	for _, size := range []struct {
		name  string
		times float64
	}{{"small", 1}, {"large", 10}} {
		for _, r := range recipes {
			b.Run(size.name+"/"+r.name, func(b *testing.B) {
				p := r.observe(size.times)
				b.ReportMetric(lucy(b, p), "lucy-s")
				quick, exact := r.run(b, p, restore.Quick), r.run(b, p, restore.Auto)
				sd, ratios := picture.Values(exact.SD), picture.Values(quick.SD)
				floats.Div(ratios, sd)
				slices.Sort(ratios)
				b.ReportMetric(testkit.Distance(picture.Values(quick.Mean), picture.Values(exact.Mean))/math.Sqrt(testkit.MeanSquare(sd)), "gap")
				for name, decile := range map[string]int{"sd-low": 1, "sd-median": 5, "sd-high": 9} {
					b.ReportMetric(ratios[decile*len(ratios)/10], name)
				}
			})
		}
	}
}
