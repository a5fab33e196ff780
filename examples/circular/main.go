// Circular fits a mixture of two wrapped Laplace distributions to directions.
//
//	circular [--time T] [FILE.csv]
//
// After a header, each row of the file begins with an angle in degrees.
package main

import (
	"context"
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"example.com/carom/chain"
	"example.com/carom/examples/internal/show"
	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/factor"
	"example.com/carom/lbps"
	"example.com/carom/metropolis"
	"example.com/carom/zigzag"
)

func main() { show.Main("circular", 3*time.Second, run) }

// model has the variables μ, log λ and log κ of each component, and then the log odds.
func model(degrees []float64) *factorgraph.Graph {
	counts := map[float64]float64{}
	for _, d := range degrees {
		counts[(d/360-math.Floor(d/360))*turn]++
	}
	likelihood := mixture{angles: slices.Sorted(maps.Keys(counts)), total: float64(len(degrees))}
	for _, angle := range likelihood.angles {
		likelihood.counts = append(likelihood.counts, counts[angle])
	}
	g := new(factorgraph.Graph)
	var inputs []factorgraph.Input
	for _, start := range []float64{2, 4} {
		centre, scale, skew := g.Circular(start), g.Variable(0), g.Variable(0)
		g.Add(factor.Poisson{Count: 1}, scale)                   // λ ~ Exponential(1)
		g.Add(factor.Poisson{Count: 2, Offset: -math.Ln2}, skew) // κ ~ Gamma(2, rate ½)
		inputs = append(inputs, centre, factorgraph.Dot([]float64{1, 1}, []factorgraph.Variable{scale, skew}),
			scale.Minus(skew))
	}
	share := g.Variable(0)
	g.Add(beta{shape: 100}, share)
	g.Add(likelihood, append(inputs, share)...)
	return g
}

const bins = 72

// centres counts both components' centres in bins, since they may trade places.
func centres(dst, draw []float64) []float64 {
	dst = append(dst, make([]float64, bins)...)
	for _, centre := range []float64{draw[0], draw[3]} {
		dst[int(centre/turn*bins)%bins] += 0.5
	}
	return dst
}

func run(o show.Options) error {
	degrees, err := load(flag.Arg(0))
	if err != nil {
		return err
	}
	g := model(degrees)
	table := []string{"sampler\tESS/s: μ₁\tλ₁\tκ₁\tρ\tmost likely centre\tproposals accepted"}
	plot := show.Plot{Title: "Posterior of a component's centre", X: "degrees", Y: "chance in each 5°"}
	for _, s := range []struct {
		name string
		chain.Sampler
	}{{"bps", lbps.Global{Model: g}}, {"zigzag", zigzag.Sampler{Model: g}}, {"metropolis", metropolis.Sampler{Model: g}}} {
		r, err := chain.Run(context.Background(), s.Sampler, chain.Settings{
			Time:  o.Time,
			Views: []chain.View{{Compute: centres}},
		})
		if err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
		series, seconds := show.Series{Name: s.name, Y: r.Views[0].Mean}, r.Elapsed.Seconds()
		for bin := range bins {
			series.X = append(series.X, (float64(bin)+0.5)*360/bins)
		}
		plot.Series = append(plot.Series, series)
		table = append(table, fmt.Sprintf("%s\t%.1f\t%.1f\t%.1f\t%.1f\t%.1f°\t%.2f%%",
			s.name, r.ESS(0)/seconds, r.ESS(1)/seconds, r.ESS(2)/seconds, r.ESS(odds)/seconds,
			series.X[slices.Index(series.Y, slices.Max(series.Y))], 100*r.AcceptedShare()))
	}
	if err := show.Table(table...); err != nil {
		return err
	}
	return plot.Save(o.Plot)
}

func load(path string) (degrees []float64, err error) {
	if path == "" {
		fmt.Println("No file was given, so the data are simulated: 120 directions about 100° and 230°.")
		rng := rand.New(rand.NewPCG(1, 1))
		for i := range 120 {
			degrees = append(degrees, 10*math.Round(10+13*float64(i%2)+2.5*(rng.ExpFloat64()-rng.ExpFloat64())))
		}
		return degrees, nil
	}
	_, rows, err := show.ReadCSV(path)
	if err != nil {
		return nil, err
	}
	var cells []string
	for _, row := range rows {
		cells = append(cells, row[0])
	}
	return show.Numbers(cells...)
}
