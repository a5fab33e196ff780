// Logistic picks genes by a logistic regression with a sparse Bessel-K prior, and asks whether the posterior has such a list.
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
	"example.com/carom/zigzag"
)

const chosen = 16

var (
	prior      = factor.BesselK{P: 0.002, Epsilon: 0.05}
	withZigZag = flag.Bool("zigzag", false, "use the paper's sampler, which is far slower here")
)

func main() { show.Main("logistic", 10*time.Second, run) }

// findings are one seed's. A gene's chance is that of being among a draw's largest effects.
type findings struct {
	mean, chance []float64
	draws        int
	warnings     []string
}

func run(o show.Options) error {
	data, err := load(flag.Arg(0))
	if err != nil {
		return err
	}
	var seeds [2]findings
	var runs errgroup.Group
	for seed := range uint64(len(seeds)) {
		runs.Go(func() (err error) {
			if *withZigZag {
				seeds[seed], err = runZigZag(data, seed, o.Time)
			} else {
				seeds[seed] = redraw(data, seed, o.Time)
			}
			return err
		})
	}
	if err := runs.Wait(); err != nil {
		return err
	}
	compare(seeds[0], seeds[1])
	return report(o, data, seeds[0], seeds[1])
}

// runZigZag is the paper's method.
func runZigZag(data dataset, seed uint64, limit time.Duration) (findings, error) {
	g := new(factorgraph.Graph)
	effects := g.Variables(len(data.genes))
	for _, effect := range effects {
		g.Add(prior, effect)
	}
	for patient, label := range data.labels {
		g.Add(factor.Logistic{Label: label}, factorgraph.Dot(data.levels.RawRowView(patient), effects))
	}
	listed := chain.View{Compute: func(dst, draw []float64) []float64 {
		dst = append(dst, make([]float64, len(draw))...)
		for _, gene := range largest(draw) {
			dst[gene] = 1
		}
		return dst
	}}
	r, err := chain.Run(context.Background(), zigzag.Sampler{Model: g}, chain.Settings{Time: limit, Seed: seed, Workers: 1, Views: []chain.View{listed}})
	if err != nil {
		return findings{}, err
	}
	return findings{r.Mean, r.Views[0].Mean, r.Draws, r.WarningsNaming(func(gene int) string { return data.genes[gene] })}, nil
}

// largest returns the genes whose effects are furthest from zero, in order.
func largest(effects []float64) (genes []int) {
	for gene, effect := range effects {
		at := len(genes)
		for at > 0 && math.Abs(effects[genes[at-1]]) < math.Abs(effect) {
			at--
		}
		if at < chosen {
			genes = slices.Insert(genes, at, gene)[:min(len(genes)+1, chosen)]
		}
	}
	return genes
}

func compare(a, b findings) {
	first, genes := largest(a.mean), float64(len(a.mean))
	common := slices.DeleteFunc(largest(b.mean), func(gene int) bool { return !slices.Contains(first, gene) })
	fmt.Printf("Two seeds, of %d and %d draws, share %d of their %d genes of largest mean. A mean's Monte Carlo error is about %.3f.\n",
		a.draws, b.draws, len(common), len(first), floats.Distance(a.mean, b.mean, 2)/math.Sqrt(2*genes))
	// The seeds are independent, so the products of their chances estimate the true chances' squares without bias.
	fmt.Printf("Two draws of the posterior share %.3f of their largest effects, and two random lists %.3f. The highest chance of being listed is %.1f%%.\n",
		floats.Dot(a.chance, b.chance), float64(len(first)*len(first))/genes, 100*max(floats.Max(a.chance), floats.Max(b.chance)))
}

// report gives the first seed's list, and what the second makes of it.
func report(o show.Options, data dataset, result, check findings) error {
	table, top := []string{"gene\tmean\tother seed's mean\tits chance of being listed"}, largest(result.mean)
	for _, gene := range top {
		table = append(table, fmt.Sprintf("%s\t%.3f\t%.3f\t%.1f%%", data.genes[gene], result.mean[gene], check.mean[gene], 100*check.chance[gene]))
	}
	right := 0
	classes := map[bool]*show.Series{false: {Name: data.classes[0], Dots: true}, true: {Name: data.classes[1], Dots: true}}
	for patient, label := range data.labels {
		odds := 0.0
		for _, gene := range top {
			odds += result.mean[gene] * data.levels.At(patient, gene)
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
	for _, warning := range result.warnings {
		fmt.Println("Warning:", warning)
	}
	return show.Plot{
		Title:  "Prediction from the top genes",
		X:      "patient",
		Y:      "chance of " + data.classes[1],
		Series: []show.Series{*classes[false], *classes[true]},
	}.Save(o.Plot)
}
