package prior

import (
	"sync"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/grid"
)

// A large part of a volume is taken in slabs, since its flows have ten numbers a voxel. Each slab finds two more planes of them.
const slabPixels, fewestSlabPlanes = 1 << 18, 8

// An evaluator works on one part of the image at a time.
type evaluator struct {
	*Prior
	// sites are made on first use, as a quadratic has its own.
	sites     func() *sites
	bounds    box.Box
	grid      *grid.Grid
	unit      float64
	scheduler *parallel.Scheduler
	slab      int // planes
	flows     parallel.PerWorker[[]vec.Flow]
}

// NewEvaluator implements energy.Term.
func (p *Prior) NewEvaluator(f *energy.Field) energy.Evaluator {
	e := &evaluator{Prior: p, bounds: f.Bounds().Grow(p.limits.Reach.Span().Mul(2)), grid: &f.Grid, unit: f.Unit, scheduler: f.Scheduler}
	e.sites = sync.OnceValue(func() *sites {
		s := p.newSites(e.bounds, false)
		s.place(e.grid, box.Point{})
		return s
	})
	e.slab = max(fewestSlabPlanes, slabPixels/(f.Parts[0].Dx()*f.Parts[0].Dy()))
	e.flows = parallel.NewPerWorker(f.Scheduler, func() *[]vec.Flow {
		return new(p.newFlows(p.limits.Reach.Touching(e.slabOf(f.Parts[0], 0)).Size()))
	})
	return e
}

func (e *evaluator) weight(k int) float32 { return float32(e.norms[k].Typical * e.unit) }

func (e *evaluator) Energy(w *energy.Window) (sum float64) {
	var f vec.Factors
	for row := range w.Pixels.Rows { // a longer sum would lose more in float32 than a Metropolis test can bear
		factors, x := box.At(row, box.Pt(w.Pixels.Dx(), 1, 1)), w.X.From(row)
		for k, flow := range *e.flows.Of(w.Worker) {
			sum += float64(e.weight(k)) * float64(e.norms[k].d.Directions(flow, x, x, e.sites().describe(&f, k, factors), 0, sharp))
		}
	}
	return sum
}

func (e *evaluator) AddGradient(w *energy.Window, c float32, softness []float32) {
	var f vec.Factors
	for k := range e.norms {
		soft := float32(sharp)
		if softness != nil {
			soft = softness[k]
		}
		e.addDivergence(w, k, c*e.weight(k), func(flow vec.Flow, factors box.Box) {
			e.norms[k].d.Slopes(flow, w.X.Corner(factors), e.sites().describe(&f, k, factors), soft)
		})
	}
}

// addDivergence adds c·Dᵀp to a window's sum, where fill sets norm k's flow p for some factors.
func (e *evaluator) addDivergence(w *energy.Window, k int, c float32, fill func(flow vec.Flow, factors box.Box)) {
	flow := (*e.flows.Of(w.Worker))[k]
	dst, x, y := w.Fuse()
	for front := 0; front < w.Pixels.Dz(); front += e.slab {
		pixels := e.slabOf(w.Pixels, front)
		factors := e.limits.Reach.Touching(pixels)
		fill(flow, factors)
		e.norms[k].d.Diverge(dst.Plane(front), pixels.Size(), x.C, x.Plane(front), y.C, y.Plane(front), c, flow.From(pixels.Min().Sub(factors.Min())))
	}
}

// slabOf returns the one that begins so many planes into r.
func (e *evaluator) slabOf(r box.Box, front int) box.Box {
	return box.At(r.Min().Add(box.Point{Z: front}), box.Pt(r.Dx(), r.Dy(), min(e.slab, r.Dz()-front)))
}
