// Logistic picks genes by a logistic regression with a sparse Bessel-K prior.
//
//	logistic [--time T] [FILE.csv]
//
// After a header, each row of the file holds a name, one of two labels, and the genes.
package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"math"
	"slices"
	"time"

	"example.com/carom/chain"
	"example.com/carom/examples/internal/show"
	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/factor"
	"example.com/carom/zigzag"
)

const chosen = 16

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
	// The graph is dense, so the cores are better spent on chains than on tiles.
	result, err := chain.Run(context.Background(), zigzag.Sampler{Model: g}, chain.Settings{Time: o.Time, Chains: 2})
	if err != nil {
		return err
	}
	slices.SortFunc(effects, func(a, b factorgraph.Variable) int {
		return cmp.Compare(math.Abs(result.Mean[b]), math.Abs(result.Mean[a]))
	})
	return report(o, data, result, effects[:min(chosen, len(effects))])
}

func report(o show.Options, data dataset, result *chain.Result, top []factorgraph.Variable) error {
	table := []string{"gene\tmean\tMCSE\t90% interval\tESS"}
	lower := result.Quantile(0.05)
	upper := result.Quantile(0.95)
	for _, gene := range top {
		table = append(table, fmt.Sprintf("%s\t%.3f\t%.3f\t%.2f to %.2f\t%.0f",
			data.genes[gene], result.Mean[gene], result.MCSE[gene], lower[gene], upper[gene], result.ESS(int(gene))))
	}
	right := 0
	classes := map[bool]*show.Series{false: {Name: data.classes[0], Dots: true}, true: {Name: data.classes[1], Dots: true}}
	for patient, label := range data.labels {
		odds := 0.0
		for _, gene := range top {
			odds += result.Mean[gene] * data.levels.At(patient, int(gene))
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
	fmt.Printf("These %d genes classify %d of the %d patients that they were fitted to. Pooled ESS %.0f, from %d draws.\n",
		len(top), right, len(data.labels), result.PooledESS, result.Draws)
	for _, warning := range result.Warnings {
		fmt.Println("Warning:", warning)
	}
	return show.Plot{
		Title:  "Prediction from the top genes",
		X:      "patient",
		Y:      "chance of " + data.classes[1],
		Series: []show.Series{*classes[false], *classes[true]},
	}.Save(o.Plot)
}
