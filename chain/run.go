package chain

import (
	"context"
	"errors"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/random"
)

const (
	// turn is how long chains run between looks at the clock and the limits.
	turn = 20 * time.Millisecond
	// fewestDraws give a variance.
	fewestDraws = 2
)

// A run moves its chains in step, so that limits on draws and ESS fall on the
// same draw however fast the machine is.
type run struct {
	Settings
	sampler   Sampler
	scheduler *parallel.Scheduler // shares the chains out; each has its own for its tiles
	chains    []*markovChain
	names     []string // of the variables, or nil

	began    time.Time // of a resumed run, as if there had been no break
	saved    time.Time
	saveErr  error         // of the last checkpoint on the way
	identity func() uint64 // of the posterior, which takes a pass over it
	pace     int           // steps in a turn
	pursuit  pursuit

	// When this process began to draw, and how many draws there were then.
	sampling     time.Time
	earlierDraws int
}

func newRun(sampler Sampler, settings Settings) (*run, error) {
	settings, err := settings.withDefaults()
	if err != nil {
		return nil, err
	}
	abreast := min(settings.Chains, settings.Workers)
	for settings.Workers%abreast != 0 {
		abreast-- // so that no worker is left over
	}
	now := time.Now()
	r := &run{
		Settings:  settings,
		sampler:   sampler,
		scheduler: parallel.NewScheduler(abreast),
		began:     now,
		saved:     now,
		pace:      1,
	}
	for i := range r.Chains {
		m := &markovChain{
			env:   engine.Env{Scheduler: parallel.NewScheduler(r.Workers / abreast), Key: random.Key(r.Seed).Child(i), Chain: i},
			views: r.Views,
		}
		m.stats, m.energies = []*statistics{newStatistics(r.SaveDraws)}, newEnergyTrace()
		for _, view := range r.Views {
			m.stats = append(m.stats, newStatistics(view.SaveDraws))
		}
		r.chains = append(r.chains, m)
	}
	return r, nil
}

// drawLimit returns the most draws of one chain, or zero for no limit.
func (r *run) drawLimit() int {
	if r.Draws == 0 {
		return 0
	}
	return max(fewestDraws, (r.Draws-1)/r.Chains+1)
}

func (r *run) lead() *statistics { return leastAdvanced(r.records()) }

func (r *run) draws() int { return r.lead().draws }

func (r *run) each(ctx context.Context, do func(*markovChain) error) error {
	return r.scheduler.Run(ctx, len(r.chains), func(_, i int) error { return do(r.chains[i]) })
}

func (r *run) start(ctx context.Context, resuming bool) error {
	if r.sampler == nil {
		return errors.New("there is no sampler")
	}
	err := r.each(ctx, func(m *markovChain) (err error) {
		m.env.Resuming, m.env.Draws = resuming, func() int { return m.stats[0].draws }
		if r.Time > 0 {
			m.env.WarmUpEnds = r.began.Add(r.Time / 2)
		}
		interruptible := m.env
		interruptible.Stop = r.Stop
		m.process, err = r.sampler.Start(ctx, interruptible)
		return err
	})
	r.names = engine.NamesOf(r.chains[0].process)
	r.identity = sync.OnceValue(func() uint64 { return r.chains[0].process.Identity() })
	if r.stopped() && !resuming {
		r.Checkpoint = "" // the start may have been cut short, and an unbroken run's is not
	}
	return err
}

func (r *run) finish(ctx context.Context) (*Result, error) {
	defer r.limitSteps(ctx, r.chains[0].env.WarmUpEnds)()
	for r.warmingUp() && !r.stopped() {
		if err := r.takeTurn(ctx, r.pace, (*markovChain).warm); err != nil {
			return nil, err
		}
	}
	var end time.Time
	if r.Time > 0 {
		end = r.began.Add(r.Time)
	}
	defer r.limitSteps(ctx, end)()
	r.sampling, r.earlierDraws = time.Now(), r.draws()
	for !r.done() && !r.stopped() {
		steps := min(r.pace, r.lead().untilBatchEnds())
		if limit := r.drawLimit(); limit > 0 {
			steps = min(steps, limit-r.draws())
		}
		if err := r.takeTurn(ctx, steps, (*markovChain).draw); err != nil {
			return nil, err
		}
	}
	finished, saveErr := r.done(), r.save()
	// Draws that only a stop forced stay out of the checkpoint, whose warm-up may go on.
	r.CheckpointEvery = 0
	for r.draws() < fewestDraws {
		if err := r.takeTurn(ctx, 1, (*markovChain).draw); err != nil {
			return nil, err
		}
	}
	records := r.records()
	for _, m := range r.chains {
		m.process = nil // its memory can serve the result
	}
	if r.lead().compact {
		debug.FreeOSMemory() // or the result's arrays would come on top of it
	}
	result, err := resultOf(ctx, r.Workers, records, r.names)
	if err != nil {
		return nil, err
	}
	result.Exact, result.Stopped, result.Elapsed = r.sampler.Exact(), !finished, time.Since(r.began)
	if slices.ContainsFunc(r.chains, func(m *markovChain) bool { return m.hurried }) {
		result.warnOfHurry()
	}
	if r.pursuit.over && r.pursuit.ess < r.ESS {
		result.warnOfShortfall(r.ESS)
	}
	return result, saveErr
}

func (r *run) stopped() bool { return engine.Closed(r.Stop) }

func (r *run) warmingUp() bool {
	return slices.ContainsFunc(r.chains, func(m *markovChain) bool { return !m.warmUp.over() })
}

func (r *run) takeTurn(ctx context.Context, steps int, step func(*markovChain, context.Context) error) error {
	began, draws := time.Now(), r.draws()
	var abandoned atomic.Bool
	err := r.each(ctx, func(m *markovChain) (err error) {
		for n := m.stats[0].draws - draws; n < steps && err == nil; n++ { // one that is ahead waits
			err = step(m, ctx)
		}
		m.work = m.process.Work()
		if err == errAbandoned {
			abandoned.Store(true)
			return nil
		}
		return err
	})
	if err != nil || abandoned.Load() {
		r.pace = 1
		return err
	}
	fitting := float64(steps) * turn.Seconds() / max(1e-6, time.Since(began).Seconds())
	r.pace = int(max(1, min(fitting, float64(2*r.pace), 1<<20)))
	if r.draws() > 0 && r.lead().batchJustEnded() {
		if err := r.measureESS(ctx); err != nil {
			return err
		}
	}
	if r.CheckpointEvery > 0 && time.Since(r.saved) >= r.CheckpointEvery {
		r.saveErr = r.save() // the work is not lost to a failure that may pass
	}
	if r.Progress != nil {
		r.Progress(r.progress())
	}
	return nil
}

func (r *run) records() (all []*record) {
	for _, m := range r.chains {
		all = append(all, &m.record)
	}
	return all
}

func (r *run) stats(k int) []*statistics { return statisticsOf(r.records(), k) }

func (r *run) done() bool {
	return r.draws() >= fewestDraws && (r.Time > 0 && time.Since(r.began) >= r.Time ||
		r.Draws > 0 && r.draws() >= r.drawLimit() ||
		r.pursuit.over)
}
