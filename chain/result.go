package chain

import (
	"context"
	"math"
	"time"

	"example.com/carom/internal/parallel"
)

// A Result summarises the posterior. Its slices have an entry for each variable.
type Result struct {
	// Names holds the variables' names, or is nil if the model gave none.
	Names    []string
	Mean, SD []float64
	// MCSE is the Monte Carlo standard error of Mean. Where chains disagree by more than
	// their own errors allow, it is widened to match.
	MCSE []float64
	// RHat is the split R-hat of the draws, which nears 1 as the chains mix. It is
	// +Inf for a number that never changed, as a View of a certain event does not.
	RHat []float64
	// PooledESS is the mean variance over the mean squared MCSE: the number of
	// independent draws that would give Mean as well. It can exceed Draws.
	PooledESS float64
	// Saved holds the draws that Settings.SaveDraws asks for, by chain, draw and
	// variable. They span at least the later half of the run.
	Saved [][][]float64
	// Last is the first chain's last draw.
	Last []float64
	// Views holds the statistics of Settings.Views. Of the fields below, they have only Draws.
	Views []*Result

	Exact bool
	// Stopped means that Settings.Stop ended the run before any limit did. After
	// Merge, it means that one of the runs had not reached its limits.
	Stopped bool
	// Draws and WarmUp count the steps of all chains.
	Draws, WarmUp int
	Elapsed       time.Duration
	// Events are changes of velocity, or the moves that a Metropolis test accepted, and
	// Rejections the proposals that were turned down. With Gradients, they include warm-up.
	Events, Rejections, Gradients int64
	// Warnings say in plain words why the result may not be trusted. They name
	// variables, by index if there are no Names, the worst first. Faults holds the kind of each.
	Warnings []string
	Faults   []Fault

	pool     *pool
	workers  int
	warnings []warning
}

// ESS returns one variable's effective sample size.
func (r *Result) ESS(i int) float64 {
	return effectiveSize(r.SD[i]*r.SD[i], r.MCSE[i]*r.MCSE[i], r.Draws)
}

// Quantile returns the value of each variable below which the given share of
// the posterior lies, and never one beyond a variable's walls. It panics
// unless the share is strictly between 0 and 1.
func (r *Result) Quantile(share float64) []float64 {
	if !(share > 0 && share < 1) {
		panic("chain: quantile outside (0, 1)")
	}
	q := make([]float64, len(r.Mean))
	// No task fails, and the context never ends.
	_ = parallel.NewScheduler(r.workers).Run(context.Background(), parallel.Chunks(len(q)), func(_, chunk int) error {
		var room [2][mostBins]uint32
		for i := chunk * parallel.Chunk; i < min((chunk+1)*parallel.Chunk, len(q)); i++ {
			walls := r.pool.ranges.of(i, len(q))
			q[i] = max(walls.Low, min(walls.High, r.pool.quantile(&room, i, walls, share, r.Mean[i], r.SD[i])))
		}
		return nil
	})
	return q
}

// AcceptedShare returns the share of the proposals that became events.
func (r *Result) AcceptedShare() float64 {
	return float64(r.Events) / float64(max(1, r.Events+r.Rejections))
}

func resultOf(ctx context.Context, workers int, records []*record, names []string) (*Result, error) {
	scheduler := parallel.NewScheduler(workers)
	var all []*Result
	for k := range records[0].stats {
		summary, err := summarise(ctx, scheduler, statisticsOf(records, k))
		if err != nil {
			return nil, err
		}
		summary.workers = workers
		all = append(all, summary)
	}
	result, settled := all[0], true
	result.Names, result.Views = names, all[1:]
	for _, r := range records {
		result.Events += r.work.Events
		result.Rejections += r.work.Rejections
		result.Gradients += r.work.Gradients
		result.WarmUp += r.warmUp.steps
		settled = settled && r.warmUp.settled
	}
	d, err := diagnose(ctx, scheduler, records, result.pool, demandToTrust(result.pool, result.PooledESS))
	if err != nil {
		return nil, err
	}
	result.warnOfFaults(settled, d)
	return result, nil
}

func summarise(ctx context.Context, scheduler *parallel.Scheduler, stats []*statistics) (*Result, error) {
	p := newPool(stats)
	n := p.variables()
	r := &Result{
		Mean:  make([]float64, n),
		SD:    make([]float64, n),
		MCSE:  make([]float64, n),
		RHat:  make([]float64, n),
		Last:  stats[0].last,
		Draws: p.draws,
		pool:  p,
	}
	size, err := p.estimateAll(ctx, scheduler, func(i int, v estimate) {
		walls := p.ranges.of(i, n) // a control variate can overshoot one in a short run
		r.Mean[i] = max(walls.Low, min(walls.High, p.origin(i)+v.mean))
		r.SD[i] = math.Sqrt(v.variance)
		r.MCSE[i] = math.Sqrt(v.squaredError)
		r.RHat[i] = p.rHat(i)
	})
	r.PooledESS = size.pooled
	for _, t := range stats {
		if t.saved.wanted > 0 {
			r.Saved = append(r.Saved, t.saved.kept())
		}
	}
	return r, err
}
