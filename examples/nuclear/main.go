// Nuclear denoises a checkerboard under a nuclear-norm prior, which favours low rank.
package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/chain"
	"example.com/carom/examples/internal/show"
	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/factor"
	"example.com/carom/lbps"
	"example.com/carom/prox"
	"example.com/carom/prox/langevin"
)

const (
	side, check  = 12, 3
	sigma, alpha = 0.1, 20
)

func main() { show.Main("nuclear", 3*time.Second, run) }

// observed is y, and also the smooth term ‖x − y‖²/(2σ²).
type observed []float64

func (y observed) Value(x []float64) float64 { return math.Pow(floats.Distance(x, y, 2)/sigma, 2) / 2 }

func (y observed) Gradient(grad, x []float64) {
	floats.Scale(1/(sigma*sigma), floats.SubTo(grad, x, y))
}

// checkerboard has black checks, and others that are white on the left and grey on the right.
func checkerboard() (y observed) {
	rng := rand.New(rand.NewPCG(1, 1))
	for at := range side * side {
		row, col := at/side, at%side
		shade := float64((row/check+col/check)%2) * (1 - 0.3*float64(2*col/side))
		y = append(y, shade+sigma*rng.NormFloat64())
	}
	return y
}

// graph holds the prior, and the likelihood too unless the sampler follows that itself.
func graph(y observed, withLikelihood bool) *factorgraph.Graph {
	g := new(factorgraph.Graph)
	var entries []factorgraph.Input
	for _, value := range y {
		entry := g.Variable(value)
		entries = append(entries, entry)
		if withLikelihood {
			g.Add(factor.Gaussian{Mean: value, SD: sigma}, entry)
		}
	}
	g.Add(factor.NuclearNorm{Rows: side, Cols: side, Weight: alpha}, entries...)
	return g
}

func run(o show.Options) error {
	ctx, y := context.Background(), checkerboard()
	problem := langevin.Problem{
		Start:     y,
		Smooth:    y,
		Lipschitz: 1 / (sigma * sigma),
		Prox:      prox.NuclearNorm{Rows: side, Cols: side, Weight: alpha},
	}
	reference, err := chain.Run(ctx, langevin.PMALA{Model: problem}, chain.Settings{Time: 3 * o.Time, Chains: 2, Seed: 1})
	if err != nil {
		return err
	}
	spread := floats.Norm(reference.SD, 2)
	table := []string{"sampler\texact\tESS/s\terror in the mean, in sds\twidth / true width"}
	plot := show.Plot{Title: "Checkerboard", X: "seconds", Y: "mean squared error of the mean", Log: true}
	for _, s := range []struct {
		name string
		chain.Sampler
	}{
		{"hbps", lbps.Hamiltonian{Model: graph(y, false), Mean: y, SD: slices.Repeat([]float64{sigma}, len(y))}},
		{"bps", lbps.Global{Model: graph(y, true)}},
		{"myula", langevin.MYULA{Model: problem}},
		{"myuula", langevin.MYUULA{Model: problem}},
		{"skrock", langevin.SKROCK{Model: problem, Stages: 2}},
		{"pmala", langevin.PMALA{Model: problem}},
	} {
		series := show.Series{Name: s.name}
		note := func(elapsed time.Duration, mean []float64) {
			if mean != nil {
				series.X = append(series.X, elapsed.Seconds())
				series.Y = append(series.Y, math.Pow(floats.Distance(mean, reference.Mean, 2), 2)/float64(len(y)))
			}
		}
		r, err := chain.Run(ctx, s.Sampler, chain.Settings{Time: o.Time, Progress: func(p chain.Progress) {
			mean, _ := p.Moments()
			note(p.Elapsed, mean)
		}})
		if err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
		note(r.Elapsed, r.Mean)
		plot.Series = append(plot.Series, series)
		table = append(table, fmt.Sprintf("%s\t%t\t%.1f\t%.3f\t%.3f", s.name, r.Exact, r.PooledESS/r.Elapsed.Seconds(),
			floats.Distance(r.Mean, reference.Mean, 2)/spread, floats.Norm(r.SD, 2)/spread))
	}
	if err := show.Table(table...); err != nil {
		return err
	}
	fmt.Printf("The reference is a longer run of pMALA, whose own error is %.3f sds.\n", 1/math.Sqrt(reference.PooledESS))
	return plot.Save(o.Plot)
}
