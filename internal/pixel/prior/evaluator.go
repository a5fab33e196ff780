package prior

import (
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/grid"
)

// An evaluator works on one part of the image at a time.
type evaluator struct {
	*sites
	grid      *grid.Grid
	unit      float64
	scheduler *parallel.Scheduler
	flows     parallel.PerWorker[[]vec.Flow]
	part      box.Point // the size of the largest
}

// NewEvaluator implements energy.Term.
func (p *Prior) NewEvaluator(f *energy.Field) energy.Evaluator {
	e := &evaluator{sites: p.newSites(f.Bounds().Grow(p.limits.Reach.Span().Mul(2)), false), grid: &f.Grid, unit: f.Unit, scheduler: f.Scheduler, part: f.Parts[0].Size()}
	e.place(&f.Grid, box.Point{})
	e.flows = parallel.NewPerWorker(f.Scheduler, func() *[]vec.Flow {
		return new(p.newFlows(p.limits.Reach.Touching(f.Parts[0]).Size()))
	})
	return e
}

func (e *evaluator) weight(k int) float32 { return float32(e.norms[k].Typical * e.unit) }

func (e *evaluator) Energy(w *energy.Window) (sum float64) {
	var f vec.Factors
	for row := range w.Pixels.Rows { // a longer sum would lose more in float32 than a Metropolis test can bear
		factors, x := box.At(row, box.Pt(w.Pixels.Dx(), 1, 1)), w.X.From(row)
		for k, flow := range *e.flows.Of(w.Worker) {
			sum += float64(e.weight(k)) * float64(e.norms[k].d.Directions(flow, x, x, e.describe(&f, k, factors), 0, sharp))
		}
	}
	return sum
}

func (e *evaluator) AddGradient(w *energy.Window, c float32, softness []float32) {
	var f vec.Factors
	factors := e.limits.Reach.Touching(w.Pixels)
	for k, flow := range *e.flows.Of(w.Worker) {
		soft := float32(sharp)
		if softness != nil {
			soft = softness[k]
		}
		e.norms[k].d.Slopes(flow, w.X.Corner(factors), e.describe(&f, k, factors), soft)
		e.norms[k].addAdjoint(&w.Sum, c*e.weight(k), flow, factors.Min())
	}
}
