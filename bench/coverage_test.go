package bench

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/chain"
	"example.com/carom/imageio"
	"example.com/carom/imaging"
	"example.com/carom/internal/box"
	"example.com/carom/internal/grid"
	"example.com/carom/internal/testkit"
	"example.com/carom/lbps"
	"example.com/carom/tv"
)

var pictures = flag.String("pictures", "../testdata/camera.png", "sharp pictures for the study of coverage, separated by commas")

// BenchmarkCoverage blurs pictures, restores them with nothing given but the PSF, and holds the result against the truth.
// The prior "apart" is the adaptive one with its weights from another exposure, so that no data are used twice.
func BenchmarkCoverage(b *testing.B) {
	study(b)
	for path := range strings.SplitSeq(*pictures, ",") {
		whole := testkit.Must(imageio.Read(path, imageio.Options{})).Channels[0]
		rows, cols := whole.Dims()
		sharp := whole.Slice(max(0, rows/2-96), min(rows, rows/2+96), max(0, cols/2-96), min(cols, cols/2+96))
		for _, c := range []struct {
			psf   string
			sigma float64
		}{{"box:5", 0.5}, {"motion:9,30", 2}, {"gaussian:1.5", 8}, {"gaussian:0.6", 2}} {
			psf := testkit.Must(blur.Parse(c.psf))
			expose := func(seed uint64) imaging.Problem {
				return imaging.Problem{Observed: testkit.Must(psf.Simulate(sharp, blur.Free, c.sigma, rand.New(rand.NewPCG(seed, 1)))), PSF: psf}
			}
			name := fmt.Sprintf("%s/%s/%v/", filepath.Base(path), c.psf, c.sigma)
			b.Run(name+"tv", func(b *testing.B) {
				p := expose(1)
				fit := testkit.Must(imaging.Estimate(b.Context(), p, imaging.Effort{}))
				p.Sigma, p.Alpha = fit.Sigma, fit.Alpha
				judge(b, p, sharp, c.sigma)
			})
			for k, prior := range []string{"adaptive", "apart"} {
				b.Run(name+prior, func(b *testing.B) {
					adapted, _, err := imaging.Adapt(b.Context(), []imaging.Problem{expose(uint64(1 + k))}, imaging.Effort{})
					p := testkit.Must(adapted, err)[0]
					p.Observed = expose(1).Observed
					judge(b, p, sharp, c.sigma)
				})
			}
		}
	}
}

// judge reports the share of the 90% intervals that hold the truth in the flattest half and in the busiest tenth.
// The score is their width plus 20 times what they miss by (Gneiting and Raftery, 2007).
func judge(b *testing.B, p imaging.Problem, sharp mat.Matrix, sigma float64) {
	result := testkit.Must(chain.Run(b.Context(), lbps.Sampler{Model: testkit.Must(imaging.New(p))}, chain.Settings{Draws: 100}))
	height, width := p.PSF.Dims()
	var truth mat.Dense
	truth.Apply(func(i, j int, _ float64) float64 { return sharp.At(i+(height-1)/2, j+(width-1)/2) }, p.Observed)
	lower, upper, order := result.Quantile(0.05), result.Quantile(0.95), flattestFirst(&truth)
	over := func(pixels []int) (covered, score float64) {
		for _, at := range pixels {
			x := truth.RawMatrix().Data[at]
			miss := max(0, lower[at]-x, x-upper[at])
			if score += upper[at] - lower[at] + 20*miss; miss == 0 {
				covered++
			}
		}
		return 100 * covered / float64(len(pixels)), score / float64(len(pixels))
	}
	flat, _ := over(order[:len(order)/2])
	busy, _ := over(order[len(order)*9/10:])
	all, score := over(order)
	b.ReportMetric(100*(p.Sigma/sigma-1), "%sigma-error")
	b.ReportMetric(testkit.Distance(result.Mean, truth.RawMatrix().Data), "rms-error")
	b.ReportMetric(score, "score")
	b.ReportMetric(flat, "%flat")
	b.ReportMetric(busy, "%busy")
	b.ReportMetric(all, "%all")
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
