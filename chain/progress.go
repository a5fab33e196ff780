package chain

import (
	"context"
	"math"
	"time"
)

// Progress is the state of a run.
type Progress struct {
	WarmingUp bool
	Draws     int
	// ESS is the last estimate, or zero if there is none yet.
	ESS     float64
	Elapsed time.Duration
	// Left estimates the time to the first limit. It is negative while unknown.
	Left time.Duration
	// CheckpointErr is why the last checkpoint could not be written, or nil. The run
	// goes on, and tries again after Settings.CheckpointEvery.
	CheckpointErr error

	run *run
}

// Moments returns the estimates so far, or nils before the second draw. It takes
// about as long as a draw, and may be called only from Settings.Progress.
func (p Progress) Moments() (mean, sd []float64) {
	if p.run == nil || p.run.draws() < fewestDraws {
		return nil, nil
	}
	r, _ := summarise(context.Background(), p.run.chains[0].env.Scheduler, p.run.stats(0)) // only cancellation fails it
	return r.Mean, r.SD
}

func (r *run) progress() Progress {
	p := Progress{
		WarmingUp: r.draws() == 0, Draws: r.draws() * r.Chains, ESS: r.pursuit.ess,
		Elapsed: time.Since(r.began), Left: -1, CheckpointErr: r.saveErr, run: r,
	}
	left := math.Inf(1)
	if r.Time > 0 {
		left = (r.Time - p.Elapsed).Seconds()
	}
	if draws := float64(r.draws()); r.draws() > r.earlierDraws && !r.sampling.IsZero() {
		perDraw := time.Since(r.sampling).Seconds() / float64(r.draws()-r.earlierDraws)
		if r.Draws > 0 {
			left = min(left, (float64(r.drawLimit())-draws)*perDraw)
		}
		if r.pursuit.ess > 0 {
			left = min(left, (r.pursuit.drawsWanted(r.ESS)-draws)*perDraw)
		}
	}
	if left < 1e9 {
		p.Left = time.Duration(max(0, left) * float64(time.Second))
	}
	return p
}
