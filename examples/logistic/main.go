// Logistic picks genes by a logistic regression with a sparse Bessel-K prior.
//
//	logistic [--time T] [--zigzag] [FILE.csv]
//
// After a header, each row of the file holds a name, one of two labels, and the genes.
package main

import (
	"context"
	"flag"
	"fmt"
	"math"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"

	"example.com/carom/chain"
	"example.com/carom/examples/internal/show"
	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/factor"
	"example.com/carom/metropolis"
	"example.com/carom/zigzag"
)

const chosen = 16

var withZigZag = flag.Bool("zigzag", false, "use the paper's sampler in place of Metropolis, which is faster here")

func main() { show.Main("logistic", 10*time.Second, run) }

func run(o show.Options) error {
	data, err := load(flag.Arg(0))
	if err != nil {
		return err
	}
	g := new(factorgraph.Graph)
	effects := g.Variables(len(data.genes))
	for _, effect := range effects {
		g.Add(factor.BesselK{P: 0.002, Epsilon: 0.05}, effect)
	}
	for patient, label := range data.labels {
		g.Add(factor.Logistic{Label: label}, factorgraph.Dot(data.levels.RawRowView(patient), effects))
	}
	var sampler chain.Sampler = metropolis.Sampler{Model: g}
	if *withZigZag {
		sampler = zigzag.Sampler{Model: g}
	}
	// The graph is dense, so the cores are better spent on two seeds than on tiles.
	var results [2]*chain.Result
	var runs errgroup.Group
	for seed := range results {
		runs.Go(func() (err error) {
			settings := chain.Settings{Time: o.Time, Seed: uint64(seed), Workers: 1, Views: []chain.View{{Compute: listed}}}
			results[seed], err = chain.Run(context.Background(), sampler, settings)
			return err
		})
	}
	if err := runs.Wait(); err != nil {
		return err
	}
	compare(results[0], results[1])
	return report(o, data, results[0], results[1])
}

// largest returns the genes whose effects are furthest from zero.
func largest(effects []float64) []int {
	sizes, genes := make([]float64, len(effects)), make([]int, len(effects))
	for gene, effect := range effects {
		sizes[gene] = -math.Abs(effect)
	}
	floats.Argsort(sizes, genes)
	return genes[:min(chosen, len(genes))]
}

// listed is 1 for the genes that one draw would list, so its mean is the chance that a gene belongs on the list.
func listed(dst, draw []float64) []float64 {
	dst = append(dst, make([]float64, len(draw))...)
	for _, gene := range largest(draw) {
		dst[gene] = 1
	}
	return dst
}

// compare asks whether the posterior has a list. The seeds are independent, so the sum
// of the products of their chances estimates the sum of the true chances' squares without bias.
func compare(a, b *chain.Result) {
	first := largest(a.Mean)
	common := slices.DeleteFunc(largest(b.Mean), func(gene int) bool { return !slices.Contains(first, gene) })
	overlap := floats.Dot(a.Views[0].Mean, b.Views[0].Mean)
	fmt.Printf("Two seeds share %d of their %d genes of largest mean. Their pooled ESS is %.0f and %.0f, from %d draws in all.\n",
		len(common), len(first), a.PooledESS, b.PooledESS, a.Draws+b.Draws)
	fmt.Printf("Two draws of the posterior share %.3f of their largest effects, and two random lists %.3f. So no gene's chance is above %.0f%%.\n",
		overlap, float64(len(first)*len(first))/float64(len(a.Mean)), min(100, math.Ceil(100*math.Sqrt(overlap))))
}

// report gives the first seed's list, and what the second makes of it.
func report(o show.Options, data dataset, result, check *chain.Result) error {
	table := []string{"gene\tmean\tMCSE\t90% interval\tother seed's mean\tits chance of being listed"}
	top, lower, upper := largest(result.Mean), result.Quantile(0.05), result.Quantile(0.95)
	for _, gene := range top {
		table = append(table, fmt.Sprintf("%s\t%.3f\t%.3f\t%.2f to %.2f\t%.3f\t%.1f%%",
			data.genes[gene], result.Mean[gene], result.MCSE[gene], lower[gene], upper[gene], check.Mean[gene], 100*check.Views[0].Mean[gene]))
	}
	right := 0
	classes := map[bool]*show.Series{false: {Name: data.classes[0], Dots: true}, true: {Name: data.classes[1], Dots: true}}
	for patient, label := range data.labels {
		odds := 0.0
		for _, gene := range top {
			odds += result.Mean[gene] * data.levels.At(patient, gene)
		}
		if (odds > 0) == label {
			right++
		}
		s := classes[label]
		s.X, s.Y = append(s.X, float64(patient+1)), append(s.Y, 1/(1+math.Exp(-odds)))
	}
	if err := show.Table(table...); err != nil {
		return err
	}
	fmt.Printf("These %d genes classify %d of the %d patients that they were fitted to.\n", len(top), right, len(data.labels))
	for _, warning := range result.WarningsNaming(func(gene int) string { return data.genes[gene] }) {
		fmt.Println("Warning:", warning)
	}
	return show.Plot{
		Title:  "Prediction from the top genes",
		X:      "patient",
		Y:      "chance of " + data.classes[1],
		Series: []show.Series{*classes[false], *classes[true]},
	}.Save(o.Plot)
}
