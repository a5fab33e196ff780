// Package contest runs the paper's samplers on a target of independent variables.
package contest

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"os"

	"example.com/carom/chain"
	"example.com/carom/examples/internal/show"
	"example.com/carom/factorgraph"
	"example.com/carom/lbps"
	"example.com/carom/prox/langevin"
	"example.com/carom/zigzag"
)

var asJSON = flag.Bool("json", false, "print every variable's results as JSON, in place of the table")

// A Target is one posterior in both of its forms, with the paper's settings.
type Target struct {
	Name    string
	Graph   *factorgraph.Graph
	Problem langevin.Problem
	SD      []float64 // the true ones, widest first

	Lambda, ULAStep, SKROCKStep float64
}

type entry struct {
	Sampler      string    `json:"sampler"`
	Exact        bool      `json:"exact"`
	Mean         []float64 `json:"mean"`
	SD           []float64 `json:"sd"`
	ESSPerSecond []float64 `json:"ess_per_second"`
}

// Run gives each sampler the same time on one core.
func Run(o show.Options, t Target) error {
	var entries []entry
	for _, s := range []struct {
		name string
		chain.Sampler
	}{
		{"myula", langevin.MYULA{Model: t.Problem, Lambda: t.Lambda, Step: t.ULAStep}},
		{"myuula", langevin.MYUULA{Model: t.Problem, Lambda: t.Lambda}},
		{"skrock", langevin.SKROCK{Model: t.Problem, Lambda: t.Lambda, Step: t.SKROCKStep}},
		{"pmala", langevin.PMALA{Model: t.Problem}},
		{"bps", lbps.Global{Model: t.Graph}},
		{"zigzag", zigzag.Sampler{Model: t.Graph}},
		{"lbps", lbps.Sampler{Model: t.Graph}},
	} {
		result, err := chain.Run(context.Background(), s.Sampler, chain.Settings{Time: o.Time, Workers: 1})
		if err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
		e := entry{Sampler: s.name, Exact: result.Exact, Mean: result.Mean, SD: result.SD}
		for i := range result.Mean {
			e.ESSPerSecond = append(e.ESSPerSecond, result.ESS(i)/result.Elapsed.Seconds())
		}
		entries = append(entries, e)
	}
	return report(o, t, entries)
}

func report(o show.Options, t Target, entries []entry) error {
	table := []string{"sampler\texact\tESS/s, widest\tESS/s, narrowest\tworst error in an sd"}
	plot := show.Plot{Title: t.Name, X: "variable", Y: "estimated sd / true sd"}
	for _, e := range entries {
		series, worst := show.Series{Name: e.Sampler}, 0.0
		for i, sd := range e.SD {
			series.X, series.Y = append(series.X, float64(i+1)), append(series.Y, sd/t.SD[i])
			worst = max(worst, math.Abs(sd/t.SD[i]-1))
		}
		plot.Series = append(plot.Series, series)
		table = append(table, fmt.Sprintf("%s\t%t\t%.1f\t%.1f\t%.1f%%", e.Sampler, e.Exact, e.ESSPerSecond[0],
			e.ESSPerSecond[len(e.SD)-1], 100*worst))
	}
	if err := plot.Save(o.Plot); err != nil {
		return err
	}
	if *asJSON {
		return json.NewEncoder(os.Stdout).Encode(entries)
	}
	return show.Table(table...)
}
