// Trend filters a signal on a graph. Simulated sensors lie scattered over a square,
// with a level that is constant on patches and noise that has heavy tails. Each is
// tied to its nearest neighbours by an absolute difference.
package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"example.com/carom/auto"
	"example.com/carom/chain"
	"example.com/carom/examples/internal/show"
	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/factor"
)

const (
	sensors, neighbours = 3000, 4
	noise               = 0.5
)

type sensor struct {
	x, y, truth, reading float64
	level                factorgraph.Variable
}

func main() { show.Main("trend", 5*time.Second, run) }

func run(o show.Options) error {
	g, rng := new(factorgraph.Graph), rand.New(rand.NewPCG(1, 1))
	all := make([]sensor, sensors)
	for i := range all {
		s := sensor{x: rng.Float64(), y: rng.Float64()}
		s.truth = 2 * math.Floor(3*s.x+0.3*s.y)
		s.reading = s.truth + noise*rng.NormFloat64()/math.Sqrt((rng.ExpFloat64()+rng.ExpFloat64())/2) // Student's t, with 4 degrees of freedom
		s.level = g.Variable(s.reading)
		g.Add(factor.StudentT{Centre: s.reading, Scale: noise, Nu: 4}, s.level)
		all[i] = s
	}
	for _, s := range all {
		for _, other := range nearest(all, s) {
			g.Add(factor.Laplace{Scale: 1}, s.level.Minus(other.level))
		}
	}
	result, err := chain.Run(context.Background(), auto.Sampler{Model: g}, chain.Settings{Time: o.Time})
	if err != nil {
		return err
	}
	return report(o, all, result)
}

func nearest(all []sensor, to sensor) (found []sensor) {
	distance := func(s sensor) float64 { return math.Hypot(s.x-to.x, s.y-to.y) }
	for _, s := range all {
		if s.level != to.level && distance(s) < 0.1 {
			found = append(found, s)
		}
	}
	slices.SortFunc(found, func(a, b sensor) int { return cmp.Compare(distance(a), distance(b)) })
	return found[:min(neighbours, len(found))]
}

func report(o show.Options, all []sensor, result *chain.Result) error {
	readings, means := show.Series{Name: "reading", Dots: true}, show.Series{Name: "posterior mean", Dots: true}
	lower, upper := result.Quantile(0.05), result.Quantile(0.95)
	var before, after, covered float64
	for _, s := range all {
		readings.X = append(readings.X, s.x+0.1*s.y)
		readings.Y = append(readings.Y, s.reading)
		means.Y = append(means.Y, result.Mean[s.level])
		before += math.Pow(s.reading-s.truth, 2) / sensors
		after += math.Pow(result.Mean[s.level]-s.truth, 2) / sensors
		if lower[s.level] <= s.truth && s.truth <= upper[s.level] {
			covered += 100.0 / sensors
		}
	}
	means.X = readings.X
	err := show.Table("rms error of readings\tof posterior means\t90% intervals that cover\tESS\tevents/s",
		fmt.Sprintf("%.3f\t%.3f\t%.0f%%\t%.0f\t%.0f",
			math.Sqrt(before), math.Sqrt(after), covered, result.PooledESS, float64(result.Events)/result.Elapsed.Seconds()))
	if err != nil {
		return err
	}
	for _, warning := range result.Warnings {
		fmt.Println("Warning:", warning)
	}
	return show.Plot{
		Title:  "Trend filtering on a graph",
		X:      "position across the patches",
		Y:      "level",
		Series: []show.Series{readings, means},
	}.Save(o.Plot)
}
