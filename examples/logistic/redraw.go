package main

import (
	"math"
	"math/rand/v2"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// redraw is a Metropolis sampler made for this posterior. Among thousands of genes the data
// say little about any one, so it proposes each effect afresh, from a law near the prior.
func redraw(data dataset, seed uint64, limit time.Duration) findings {
	const warmUp = 20 // sweeps
	rng, end := rand.New(rand.NewPCG(seed, 1)), time.Now().Add(limit)
	// A patient's margin is the log odds of the true label, and each gene has a column of its parts in them.
	columns := make([][]float64, len(data.genes))
	for gene := range columns {
		columns[gene] = mat.Col(nil, gene, data.levels)
		for patient, label := range data.labels {
			if !label {
				columns[gene][patient] *= -1
			}
		}
	}
	effects, weights := make([]float64, len(columns)), make([]float64, len(columns))
	margins, proposed := make([]float64, len(data.labels)), make([]float64, len(data.labels))
	energy, f := dataTerm(margins), findings{mean: make([]float64, len(columns)), chance: make([]float64, len(columns))}
	for sweep := 0; f.draws == 0 || time.Now().Before(end); sweep++ {
		for gene, column := range columns {
			effect, weight := propose(rng)
			next := dataTerm(floats.AddScaledTo(proposed, margins, effect-effects[gene], column))
			if rng.Float64()*weights[gene] < weight*math.Exp(energy-next) {
				effects[gene], weights[gene], energy, margins, proposed = effect, weight, next, proposed, margins
			}
		}
		if sweep >= warmUp {
			f.draws++
			floats.Add(f.mean, effects)
			for _, gene := range largest(effects) {
				f.chance[gene]++
			}
		}
	}
	floats.Scale(1/float64(f.draws), f.mean)
	floats.Scale(1/float64(f.draws), f.chance)
	return f
}

// propose returns an effect, and the prior's density there over the proposal's. With z = |effect| + ε,
// the proposal's is 1/z up to a knee, and falls exponentially beyond.
func propose(rng *rand.Rand) (effect, weight float64) {
	const knee, tail = 0.5, 0.8 // the tail's density at the knee
	body := math.Log(knee / prior.Epsilon)
	z := prior.Epsilon * math.Exp((body+tail)*rng.Float64())
	density := 1 / z
	if z > knee {
		z = knee + rng.ExpFloat64()
		density = tail * math.Exp(knee-z)
	}
	effect = math.Copysign(z-prior.Epsilon, rng.Float64()-0.5)
	return effect, math.Exp(-prior.Value([]float64{effect})) / density
}

// dataTerm is minus the log likelihood.
func dataTerm(margins []float64) (energy float64) {
	const certain = 37 // beyond which 1 + exp(−margin) rounds to 1
	product := 1.0
	for _, margin := range margins {
		if margin < certain {
			energy -= min(margin, 0)
			product *= 1 + math.Exp(-math.Abs(margin))
		}
		if product > 1e100 {
			energy, product = energy+math.Log(product), 1
		}
	}
	return energy + math.Log(product)
}
