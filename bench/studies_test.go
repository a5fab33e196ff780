package bench

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/chain"
	"example.com/carom/imageio"
	"example.com/carom/imaging"
	"example.com/carom/internal/testkit"
	"example.com/carom/internal/vec"
	"example.com/carom/lbps"
	"example.com/carom/prox/langevin"
	"example.com/carom/zigzag"
)

var (
	studies  = flag.Bool("studies", false, "run the long studies")
	pictures = flag.String("pictures", "../testdata/camera.png",
		"sharp pictures for the study of coverage, separated by commas")
)

func study(b *testing.B) {
	if !*studies {
		b.Skip("needs -studies")
	}
}

// BenchmarkAccuracy runs each sampler twice. How far the two differ gives the
// effective draws, and their width beside that of lbps gives the bias.
func BenchmarkAccuracy(b *testing.B) {
	study(b)
	for _, p := range problems {
		b.Run(p.name, func(b *testing.B) { accuracy(b, p) })
	}
	if vec.Active() == vec.AVX512 {
		defer vec.Use(vec.AVX2)()
		b.Run("avx2", func(b *testing.B) { accuracy(b, standard) })
	}
}

func accuracy(b *testing.B, p problem) {
	var variance float64 // of the first sampler
	twice := func(name string, sampler chain.Sampler) {
		b.Run(name, func(b *testing.B) {
			settings := chain.Settings{Time: 4 * time.Second * time.Duration(p.side/256), Seed: 1}
			one := testkit.Must(chain.Run(b.Context(), sampler, settings))
			settings.Seed++
			other := testkit.Must(chain.Run(b.Context(), sampler, settings))
			own := (testkit.MeanSquare(one.SD) + testkit.MeanSquare(other.SD)) / 2
			seconds := (one.Elapsed + other.Elapsed).Seconds() / 2
			if variance == 0 {
				variance = own
			}
			b.ReportMetric(2*variance/math.Pow(testkit.Distance(one.Mean, other.Mean), 2)/seconds, "mean-draws/s")
			b.ReportMetric(variance/math.Pow(testkit.Distance(one.SD, other.SD), 2)/seconds, "sd-draws/s")
			b.ReportMetric(100*(math.Sqrt(own/variance)-1), "%sd-bias")
		})
	}
	observed := p.observe()
	plain := testkit.Must(imaging.New(observed))
	observed.Controls = imaging.WithControls
	controlled := testkit.Must(imaging.New(observed))
	twice("lbps", lbps.Sampler{Model: plain})
	twice("zigzag", zigzag.Sampler{Model: plain})
	for _, share := range []float64{0.6, 1.2} { // of the variance, in a step
		twice(fmt.Sprint("skrock-", share), langevin.SKROCK{Model: plain, Step: share * variance})
		twice(fmt.Sprint("skrock-controlled-", share), langevin.SKROCK{Model: controlled, Step: share * variance})
	}
}

// BenchmarkCoverage blurs pictures, restores them with automatic weights, and holds the result against the truth.
func BenchmarkCoverage(b *testing.B) {
	study(b)
	for path := range strings.SplitSeq(*pictures, ",") {
		for _, c := range []struct {
			psf   string
			sigma float64
		}{{"box:5", 0.5}, {"motion:9,30", 2}, {"gaussian:1.5", 8}, {"gaussian:0.6", 2}, {"box:1", 5}} {
			b.Run(fmt.Sprintf("%s/%s/%v", filepath.Base(path), c.psf, c.sigma), func(b *testing.B) {
				whole := testkit.Must(imageio.Read(path, imageio.Options{})).Channels[0]
				rows, cols := whole.Dims()
				coverage(b, whole.Slice(max(0, rows/2-128), min(rows, rows/2+128), max(0, cols/2-128),
					min(cols, cols/2+128)), testkit.Must(blur.Parse(c.psf)), c.sigma)
			})
		}
	}
}

func coverage(b *testing.B, sharp mat.Matrix, psf *blur.PSF, sigma float64) {
	p := imaging.Problem{Observed: testkit.Must(psf.Simulate(sharp, blur.Free, sigma, rand.New(rand.NewPCG(1, 1)))), PSF: psf}
	fit := testkit.Must(imaging.Estimate(b.Context(), p, imaging.Effort{}))
	p.Sigma, p.Alpha = fit.Sigma, fit.Alpha
	result := testkit.Must(chain.Run(b.Context(), lbps.Sampler{Model: testkit.Must(imaging.New(p))},
		chain.Settings{Draws: 100}))
	_, cols := p.Observed.Dims()
	height, width := psf.Dims()
	lower, upper, covered := result.Quantile(0.05), result.Quantile(0.95), 0.0
	for at := range lower {
		if truth := sharp.At(at/cols+(height-1)/2, at%cols+(width-1)/2); lower[at] <= truth && truth <= upper[at] {
			covered++
		}
	}
	b.ReportMetric(100*(fit.Sigma/sigma-1), "%sigma-error")
	b.ReportMetric(fit.Alpha, "alpha")
	b.ReportMetric(100*covered/float64(len(lower)), "%covered")
}
