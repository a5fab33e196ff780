package bench

import (
	"cmp"
	"flag"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"example.com/carom/blur"
	"example.com/carom/chain"
	"example.com/carom/hmc"
	"example.com/carom/imageio"
	"example.com/carom/imaging"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/pixel/grid"
	"example.com/carom/internal/testkit"
	"example.com/carom/lbps"
	"example.com/carom/tv"
)

var pictures = flag.String("pictures", "../testdata/camera.png", "sharp pictures for the study of coverage, separated by commas")

// BenchmarkCoverage blurs pictures in four ways, restores them with nothing given but the PSF, and holds the results against
// the truth. The prior "apart" is the adaptive one with its weights from another exposure, so that no data are used twice.
func BenchmarkCoverage(b *testing.B) {
	study(b)
	blurs := []struct {
		psf   string
		sigma float64
	}{{"box:5", 0.5}, {"motion:9,30", 2}, {"gaussian:1.5", 8}, {"gaussian:0.6", 2}}
	for path := range strings.SplitSeq(*pictures, ",") {
		whole := testkit.Must(imageio.Read(path, imageio.Options{})).Channels[0]
		rows, cols := whole.Dims()
		sharp := whole.Slice(max(0, rows/2-96), min(rows, rows/2+96), max(0, cols/2-96), min(cols, cols/2+96))
		for _, prior := range []string{"tv", "adaptive", "apart"} {
			b.Run(filepath.Base(path)+"/"+prior, func(b *testing.B) {
				var distance, flat, busy, sigmaError []float64
				for _, c := range blurs {
					p := estimated(b, prior, sharp, testkit.Must(blur.Parse(c.psf)), c.sigma)
					result, truth := restore(b, p, 100), framed(sharp, p)
					order, pixels := flattestFirst(truth), truth.RawMatrix().Data
					distance = append(distance, testkit.Distance(result.Mean, pixels))
					flat = append(flat, coverage(result, pixels, order[:len(order)/2]))
					busy = append(busy, coverage(result, pixels, order[len(order)*9/10:]))
					sigmaError = append(sigmaError, 100*math.Abs(p.Sigma/c.sigma-1))
				}
				b.ReportMetric(stat.Mean(distance, nil), "rms-error")
				b.ReportMetric(stat.Mean(flat, nil), "%flat")
				b.ReportMetric(stat.Mean(busy, nil), "%busy")
				b.ReportMetric(slices.Min(busy), "%busy-worst")
				b.ReportMetric(slices.Max(sigmaError), "%sigma-error-worst")
			})
		}
	}
}

// estimated returns an exposure of a picture, with the σ and the prior that are found for it.
func estimated(b *testing.B, prior string, sharp mat.Matrix, psf *blur.PSF, sigma float64) imaging.Problem {
	expose := func(seed uint64) imaging.Problem {
		return imaging.Problem{Observed: testkit.Must(psf.Simulate(sharp, blur.Free, sigma, rand.New(rand.NewPCG(seed, 1)))), PSF: psf}
	}
	p := expose(1)
	switch prior {
	case "adaptive":
		return adapted(p)
	case "apart":
		other := adapted(expose(2))
		other.Observed = p.Observed
		return other
	}
	fit := testkit.Must(imaging.Estimate(b.Context(), p, imaging.Effort{}))
	p.Sigma, p.Alpha = fit.Sigma, fit.Alpha
	return p
}

// restore runs the sampler that deblur would choose.
func restore(b *testing.B, p imaging.Problem, draws int, views ...chain.View) *chain.Result {
	model := testkit.Must(imaging.New(p))
	var sampler chain.Sampler = lbps.Sampler{Model: model}
	if model.SuitsHMC() {
		sampler = hmc.Sampler{Model: model}
	}
	return testkit.Must(chain.Run(b.Context(), sampler, chain.Settings{Draws: draws, Views: views}))
}

// framed returns the part of a sharp picture that lies under a problem's observations.
func framed(sharp mat.Matrix, p imaging.Problem) *mat.Dense {
	height, width := p.PSF.Dims()
	var truth mat.Dense
	truth.Apply(func(i, j int, _ float64) float64 { return sharp.At(i+(height-1)/2, j+(width-1)/2) }, p.Observed)
	return &truth
}

// coverage returns the percentage of some variables whose 90% intervals hold the truth.
func coverage(result *chain.Result, truth []float64, variables []int) float64 {
	lower, upper, held := result.Quantile(0.05), result.Quantile(0.95), 0.0
	for _, at := range variables {
		if lower[at] <= truth[at] && truth[at] <= upper[at] {
			held++
		}
	}
	return 100 * held / float64(len(variables))
}

// flattestFirst sorts the pixels by how much the picture varies round them.
func flattestFirst(x *mat.Dense) []int {
	rows, cols := x.Dims()
	down, across := tv.Differences(x)
	variation, order := make([]float64, rows*cols), make([]int, rows*cols)
	for at := range order {
		order[at], variation[at] = at, math.Hypot(down.RawMatrix().Data[at], across.RawMatrix().Data[at])
	}
	new(grid.Open(box.Pt(cols, rows, 1), 1)).Smooth(variation, 2)
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(variation[a], variation[b]) })
	return order
}
