package weights

import (
	"context"

	"example.com/carom/internal/parallel"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/forward"
	"example.com/carom/internal/pixel/likelihood"
	"example.com/carom/internal/pixel/precondition"
	"example.com/carom/internal/pixel/prior"
)

// Weights are the two constants of the energy ‖Hx − y‖²/(2σ²) + α·TV(x).
type Weights struct{ Sigma, Alpha float64 }

// The places of the terms in the energies that estimates are made with.
const dataTerm, priorTerm = 0, 1

func (w Weights) energy(m *forward.Model) *energy.Energy {
	data := likelihood.NewGaussian(m, w.Sigma)
	data.TwoPasses = true // the weights may come out as anything
	return &energy.Energy{Canvas: m.Canvas, Terms: []energy.Term{dataTerm: data, priorTerm: prior.New(m.Grid, prior.TV(prior.Even(w.Alpha)))}}
}

// A tvField is that energy with weights that can change.
type tvField struct {
	energy.Weighted
	*forward.Model
}

func newTVField(m *forward.Model, unit float64, scheduler *parallel.Scheduler) tvField {
	return tvField{energy.NewField(Weights{unit, 1 / unit}.energy(m), unit, scheduler).Weighted(), m}
}

func (f tvField) setWeights(w Weights) {
	f.Gains[dataTerm], f.Gains[priorTerm] = float32(f.Unit*f.Unit/(w.Sigma*w.Sigma)), float32(w.Alpha*f.Unit)
}

// surrogate sets the weights, and returns their surrogate.
func (f tvField) surrogate(w Weights) *precondition.Surrogate {
	f.setWeights(w)
	return precondition.NewSurrogate(w.energy(f.Model), f.Scheduler)
}

// measure returns ‖Hx − y‖² and TV(x), in the field's units.
func (f tvField) measure(ctx context.Context, x []float32) (squares, variation float64, err error) {
	_, err = f.Value(ctx, x)
	return 2 * f.LastValue(dataTerm), f.LastValue(priorTerm), err
}
