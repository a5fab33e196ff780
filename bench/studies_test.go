package bench

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"testing"
	"time"

	"example.com/carom/chain"
	"example.com/carom/hmc"
	"example.com/carom/imaging"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/testkit"
	"example.com/carom/lbps"
	"example.com/carom/prox/langevin"
	"example.com/carom/zigzag"
)

var studies = flag.Bool("studies", false, "run the long studies")

func study(b *testing.B) {
	if !*studies {
		b.Skip("needs -studies")
	}
}

// BenchmarkAccuracy holds the default sampler against Zig-Zag and SK-ROCK, under one σ and one α.
func BenchmarkAccuracy(b *testing.B) {
	study(b)
	accuracy := func(p problem) func(*testing.B) {
		return func(b *testing.B) {
			r := newRace(b, p.observe(), 3*time.Second*time.Duration(p.side/256))
			r.twice("zigzag", zigzag.Sampler{Model: r.plain})
			r.twice("skrock", langevin.SKROCK{Model: r.plain})
			for _, share := range []float64{0.6, 1.2} { // of the variance, in a step
				r.twice(fmt.Sprint("skrock-controlled-", share), langevin.SKROCK{Model: r.controlled, Step: share * r.variance})
			}
		}
	}
	for _, p := range problems {
		b.Run(p.name, accuracy(p))
	}
	if vec.Active() == vec.AVX512 {
		defer vec.Use(vec.AVX2)()
		b.Run("avx2", accuracy(standard))
	}
}

// BenchmarkScenes holds it against SK-ROCK under local weights, photons, wide PSFs and a third axis.
func BenchmarkScenes(b *testing.B) {
	study(b)
	for _, s := range scenes {
		b.Run(s.name, func(b *testing.B) {
			p, limit := s.problem(), 4*time.Second
			if testkit.Must(imaging.New(p)).SuitsHMC() { // its start alone takes seconds
				limit *= 3
			}
			r := newRace(b, p, limit)
			r.twice("skrock-controlled", langevin.SKROCK{Model: r.controlled})
		})
	}
}

// A race runs each sampler twice. How far the two differ gives the effective
// draws, and their width beside that of the default sampler gives the bias.
type race struct {
	*testing.B
	plain, controlled *imaging.Posterior
	limit             time.Duration
	variance          float64
}

// newRace runs the default sampler.
func newRace(b *testing.B, p imaging.Problem, limit time.Duration) *race {
	r := &race{B: b, plain: testkit.Must(imaging.New(p)), limit: limit}
	p.Controls = imaging.WithControls
	r.controlled = testkit.Must(imaging.New(p))
	if r.plain.SuitsHMC() {
		r.twice("hmc", hmc.Sampler{Model: r.plain})
	} else {
		r.twice("lbps", lbps.Sampler{Model: r.plain})
	}
	return r
}

func (r *race) twice(name string, sampler chain.Sampler) {
	r.Run(name, func(b *testing.B) {
		one := testkit.Must(chain.Run(b.Context(), sampler, chain.Settings{Time: r.limit, Seed: 1}))
		other := testkit.Must(chain.Run(b.Context(), sampler, chain.Settings{Time: r.limit, Seed: 2}))
		own := (testkit.MeanSquare(one.SD) + testkit.MeanSquare(other.SD)) / 2
		seconds := (one.Elapsed + other.Elapsed).Seconds() / 2
		r.variance = cmp.Or(r.variance, own)
		b.ReportMetric(2*r.variance/math.Pow(testkit.Distance(one.Mean, other.Mean), 2)/seconds, "mean-draws/s")
		b.ReportMetric(r.variance/math.Pow(testkit.Distance(one.SD, other.SD), 2)/seconds, "sd-draws/s")
		b.ReportMetric(100*(math.Sqrt(own/r.variance)-1), "%sd-bias")
		b.ReportMetric(float64(len(one.Mean)), "pixels")
	})
}
