package bench

import (
	"flag"
	"fmt"
	"math"
	"testing"
	"time"

	"example.com/carom/chain"
	"example.com/carom/imaging"
	"example.com/carom/internal/testkit"
	"example.com/carom/internal/vec"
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
