package likelihood

import (
	"math"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/numeric/conv"
	"example.com/carom/internal/pixel/energy"
)

// A poissonQuadratic is a Gaussian term whose weights are the Fisher information, at the last mean that it was given.
type poissonQuadratic struct {
	*gaussianQuadratic
	poisson *poissonEvaluator
}

func (e *poissonEvaluator) NewQuadratic() energy.Quadratic {
	g := *e.Poisson.means
	g.sigma, g.weights, g.mode = e.field.Unit, make([]float32, e.Pixels()), conv.Valid
	return &poissonQuadratic{g.newEvaluator(e.field).newQuadratic(), e}
}

// Linearise implements energy.Curved.
func (q *poissonQuadratic) Linearise(mean []float32) {
	e := q.poisson
	for part := range e.field.Parts {
		e.eachMean(e.field.Open(0, part, mean), func(site int, mean float64) {
			q.weights[site] = e.means.weights[site] * e.exposure / float32(math.Sqrt(mean+1e-6))
		})
	}
	q.reweigh()
}

func (q *poissonQuadratic) AddGradient(w *energy.Window, c float32) { q.poisson.AddGradient(w, c, nil) }

func (q *poissonQuadratic) Sync(c *codec.Codec) {
	c.Singles(q.weights)
	q.reweigh()
}
