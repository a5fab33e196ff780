// Models fits well-known hierarchical models and fields with the default sampler. They are written in models.go.
//
//	models NAME [FILE.json] [--time T] [--seed N] [--json]
//
// The file holds an object "data", with the fields that docs/models.md lists. Without one, the data are simulated.
package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"example.com/carom/auto"
	"example.com/carom/chain"
	"example.com/carom/factorgraph"
)

func main() {
	if err := run(os.Args[1:], os.Stdout); err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "models:", err)
		os.Exit(1)
	}
}

// An outcome is what --json prints.
type outcome struct {
	Names     []string  `json:"names"`
	Mean      []float64 `json:"mean"`
	SD        []float64 `json:"sd"`
	MCSE      []float64 `json:"mcse"`
	ESS       []float64 `json:"ess"`
	PooledESS float64   `json:"pooled_ess"`
	Draws     int       `json:"draws"`
	// Seconds includes building the model, and warm-up.
	Seconds  float64  `json:"seconds"`
	Warnings []string `json:"warnings"`
}

func run(arguments []string, out io.Writer) error {
	var settings chain.Settings
	flags := flag.NewFlagSet("models NAME [FILE.json]", flag.ContinueOnError)
	flags.DurationVar(&settings.Time, "time", 0, "wall time (default: until every variable has mixed)")
	flags.IntVar(&settings.Draws, "draws", 0, "number of draws")
	flags.Uint64Var(&settings.Seed, "seed", 0, "seed of the sampler")
	flags.IntVar(&settings.Chains, "chains", 1, "number of chains")
	flags.IntVar(&settings.Workers, "workers", 1, "number of cores, or 0 for all")
	asJSON := flags.Bool("json", false, "print JSON in place of the table")
	var words []string
	for { // flags may come after the name and the file
		if err := flags.Parse(arguments); err != nil {
			return err
		}
		if flags.NArg() == 0 {
			break
		}
		words, arguments = append(words, flags.Arg(0)), flags.Args()[1:]
	}
	m, d, err := load(words)
	if err != nil {
		return err
	}

	began, g := time.Now(), new(factorgraph.Graph)
	r := m.build(g, d)
	if r.view != nil {
		settings.Views = []chain.View{*r.view}
	}
	result, err := chain.Run(context.Background(), auto.Sampler{Model: g}, settings)
	if err != nil {
		return err
	}
	if r.view != nil {
		result.Views[0].Names, result.Views[0].Warnings = r.names, result.Warnings
		result = result.Views[0]
	}
	o := outcomeOf(result, cmp.Or(r.first, len(result.Mean)), time.Since(began))
	if *asJSON {
		return json.NewEncoder(out).Encode(o)
	}
	if len(words) == 1 {
		fmt.Fprintln(out, "No file was given, so the data are simulated.")
	}
	const mostRows = 12
	if err := result.WriteSummary(out, o.Names[:min(mostRows, len(o.Names))]...); err != nil {
		return err
	}
	_, err = fmt.Fprintf(out, "%d quantities, %d draws, %.2f s. The least ESS is %.0f, and the pooled one %.0f.\n",
		len(o.Names), o.Draws, o.Seconds, slices.Min(o.ESS), o.PooledESS)
	return err
}

func outcomeOf(r *chain.Result, n int, took time.Duration) outcome {
	o := outcome{
		Names: r.Names[:n], Mean: r.Mean[:n], SD: r.SD[:n], MCSE: r.MCSE[:n], PooledESS: r.PooledESS,
		Draws: r.Draws, Seconds: took.Seconds(), Warnings: append([]string{}, r.Warnings...),
	}
	for i := range n {
		o.ESS = append(o.ESS, r.ESS(i))
	}
	return o
}

// load takes a model's name, and perhaps a file.
func load(words []string) (*model, *data, error) {
	var names []string
	for _, m := range catalogue {
		names = append(names, m.name)
	}
	if len(words) > 0 && words[0] == "field" { // as the two fields' file is called
		words[0] = "field-poisson"
	}
	if len(words) == 0 || len(words) > 2 || !slices.Contains(names, words[0]) {
		return nil, nil, fmt.Errorf("give a name, and perhaps a file. The names are %s", strings.Join(names, ", "))
	}
	m := &catalogue[slices.Index(names, words[0])]
	if len(words) == 1 {
		return m, simulate(m), nil
	}
	d, err := read(words[1])
	if err != nil {
		return nil, nil, err
	}
	if err := m.check(d); err != nil {
		return nil, nil, fmt.Errorf("%s is not for %s: %w", words[1], m.name, err)
	}
	return m, d, nil
}
