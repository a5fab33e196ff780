package main

import (
	"math"

	"example.com/carom/factorgraph"
)

const turn = 2 * math.Pi

// A mixture is minus the log likelihood of two wrapped Laplace distributions.
//
// Each of those is itself a mixture of two arms: exponentials cut off at one turn,
// which run from the centre μ in either direction with the rates λκ and λ/κ. Its
// inputs are μ and the logarithms of those rates, for each component, and then the
// log odds of the first component.
type mixture struct {
	angles, counts []float64
	total          float64
}

const odds = 6 // the last input

func sigmoid(x float64) float64 { return 1 / (1 + math.Exp(-x)) }

// An arm has the density height·exp(−rate·distance).
type arm struct {
	centre, own, other int // inputs: μ, its log rate, and the opposite arm's
	direction          float64
	rate, height       float64
	// lean and share are its weight in its component, and the component's own.
	lean, share float64
}

func arms(x []float64) (all [4]arm) {
	for k := range all {
		centre, side := 3*(k/2), k%2
		a := arm{centre: centre, own: centre + 1 + side, other: centre + 2 - side, direction: 1 - 2*float64(side)}
		a.rate = math.Exp(x[a.own])
		a.lean = sigmoid(x[a.other] - x[a.own])
		a.share = sigmoid(x[odds] * (1 - 2*float64(k/2)))
		a.height = a.share * a.lean * a.rate / -math.Expm1(-turn*a.rate)
		all[k] = a
	}
	return all
}

// at returns the arms' densities at an angle, how far along each it lies, and the densities' sum.
func at(all *[4]arm, x []float64, angle float64) (densities, distances [4]float64, sum float64) {
	for k, a := range all {
		distances[k] = a.direction * (angle - x[a.centre])
		if distances[k] < 0 {
			distances[k] += turn
		}
		densities[k] = a.height * math.Exp(-a.rate*distances[k])
		sum += densities[k]
	}
	return densities, distances, sum
}

func (m mixture) Value(x []float64) (energy float64) {
	all := arms(x)
	for i, angle := range m.angles {
		_, _, density := at(&all, x, angle)
		energy -= m.counts[i] * math.Log(density)
	}
	return energy
}

func (m mixture) Gradient(grad, x []float64) {
	all := arms(x)
	var counts, lengths [4]float64 // that each arm accounts for
	for i, angle := range m.angles {
		densities, distances, sum := at(&all, x, angle)
		for k, density := range densities {
			counts[k] += m.counts[i] * density / sum
			lengths[k] += m.counts[i] * density / sum * distances[k]
		}
	}
	clear(grad)
	for k, a := range all {
		grad[a.centre] -= counts[k] * a.rate * a.direction
		grad[a.own] -= counts[k]*(a.lean-turn*a.rate/math.Expm1(turn*a.rate)) - a.rate*lengths[k]
		grad[a.other] -= counts[k] * (1 - a.lean)
		grad[odds] -= counts[k] * (1 - a.share) * (1 - 2*float64(k/2))
	}
}

// Bound rests on this: the log of a sum changes no faster than the fastest log of a
// term. An arm's log density changes by its rate with μ, by at most 1 + turn·rate
// with its own log rate, and by at most 1 with the other's and with the log odds.
func (m mixture) Bound(x, v, w []float64) factorgraph.Bound {
	const horizon = 0.5
	fastest := 0.0
	for _, a := range arms(x) {
		rate := a.rate * math.Exp(horizon*max(0, v[a.own]))
		fastest = max(fastest, rate*math.Abs(w[a.centre])+(1+turn*rate)*math.Abs(w[a.own])+math.Abs(w[a.other]))
	}
	return factorgraph.Bound{Rate: m.total * (fastest + math.Abs(w[odds])), Horizon: horizon}
}

// beta is a symmetric Beta prior on a share, as a factor of its log odds.
type beta struct{ shape float64 }

func (b beta) Value(x []float64) float64  { return 2 * b.shape * math.Log(math.Cosh(x[0]/2)) }
func (b beta) Gradient(grad, x []float64) { grad[0] = b.shape * math.Tanh(x[0]/2) }
func (beta) Convex()                      {}
