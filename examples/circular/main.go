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
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"example.com/carom/auto"
	"example.com/carom/chain"
	"example.com/carom/examples/internal/show"
	"example.com/carom/lbps"
	"example.com/carom/metropolis"
	"example.com/carom/zigzag"
)

func main() { show.Main("circular", 3*time.Second, run) }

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
	}{
		{"auto", auto.Sampler{Model: g}}, {"bps", lbps.Global{Model: g}},
		{"zigzag", zigzag.Sampler{Model: g}}, {"metropolis", metropolis.Sampler{Model: g}},
	} {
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
			s.name, r.ESS(0)/seconds, r.ESS(1)/seconds, r.ESS(2)/seconds, r.ESS(len(r.Mean)-1)/seconds,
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
