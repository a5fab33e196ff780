package chain

import (
	"context"
	"math"
	"slices"
	"time"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/eventqueue"
	"example.com/carom/internal/random"
)

const (
	// turn is how long chains run between looks at the clock and the limits.
	turn = 20 * time.Millisecond
	// leastDraws is how many draws of a chain make an ESS good enough to stop on.
	leastDraws = 96
)

// A run moves its chains in step, so that limits on draws and ESS fall on the
// same draw however fast the machine is.
type run struct {
	Settings
	sampler   Sampler
	scheduler *eventqueue.Scheduler // shares the chains out; each has its own for its tiles
	chains    []*walk

	began, sampling time.Time
	pace            int // steps in a turn
	ess             float64
	essDraws        int // draws of a chain at the time of ess
}

// A walk is one chain.
type walk struct {
	env     engine.Env
	process engine.Process
	warmUp  warmUp
	tally   tally
}

func newRun(sampler Sampler, settings Settings) (*run, error) {
	settings, err := settings.withDefaults()
	if err != nil {
		return nil, err
	}
	abreast := settings.Chains
	for settings.Workers%abreast != 0 && abreast <= settings.Workers {
		abreast-- // so that no worker is left over
	}
	abreast = min(abreast, settings.Workers)
	r := &run{Settings: settings, sampler: sampler, scheduler: eventqueue.NewScheduler(abreast), began: time.Now(), pace: 1}
	for i := range r.Chains {
		w := &walk{env: engine.Env{Scheduler: eventqueue.NewScheduler(r.Workers / abreast), Key: random.Key(r.Seed).Child(i)}}
		if r.Time > 0 {
			w.env.WarmUpEnds = r.began.Add(r.Time / 2)
		}
		w.tally.saved = keeper{wanted: r.SaveDraws, spacing: 1}
		r.chains = append(r.chains, w)
	}
	return r, nil
}

// drawLimit returns the most draws of one chain, or zero for no limit.
func (r *run) drawLimit() int {
	if r.Draws == 0 {
		return 0
	}
	return max(2, (r.Draws-1)/r.Chains+1)
}

func (r *run) draws() int { return r.chains[0].tally.draws }

func (r *run) each(ctx context.Context, do func(*walk) error) error {
	return r.scheduler.Run(ctx, len(r.chains), func(_, i int) error { return do(r.chains[i]) })
}

func (r *run) start(ctx context.Context) error {
	return r.each(ctx, func(w *walk) (err error) {
		w.process, err = r.sampler.Start(ctx, w.env)
		return err
	})
}

func (r *run) finish(ctx context.Context) (*Result, error) {
	for r.warmingUp() {
		if err := r.takeTurn(ctx, r.pace, (*walk).warm); err != nil {
			return nil, err
		}
	}
	r.sampling = time.Now()
	for !r.done() {
		steps := min(r.pace, r.chains[0].tally.untilBatchEnds())
		if limit := r.drawLimit(); limit > 0 {
			steps = min(steps, limit-r.draws())
		}
		if err := r.takeTurn(ctx, steps, (*walk).draw); err != nil {
			return nil, err
		}
	}
	return r.result(ctx)
}

func (r *run) warmingUp() bool {
	return slices.ContainsFunc(r.chains, func(w *walk) bool { return !w.warmUp.over() })
}

func (w *walk) warm(ctx context.Context) error {
	if w.warmUp.over() {
		return nil
	}
	warmth, err := w.process.Warm(ctx)
	w.warmUp.record(warmth, w.env.Late())
	return err
}

func (w *walk) draw(ctx context.Context) error {
	draw, err := w.process.Step(ctx)
	if err != nil {
		return err
	}
	return w.tally.add(ctx, w.env.Scheduler, draw)
}

func (r *run) takeTurn(ctx context.Context, steps int, step func(*walk, context.Context) error) error {
	began := time.Now()
	err := r.each(ctx, func(w *walk) (err error) {
		for n := 0; n < steps && err == nil; n++ {
			err = step(w, ctx)
		}
		return err
	})
	if err != nil {
		return err
	}
	fitting := float64(steps) * turn.Seconds() / max(1e-6, time.Since(began).Seconds())
	r.pace = int(max(1, min(fitting, float64(2*r.pace), 1<<20)))
	if t := &r.chains[0].tally; r.ESS > 0 && t.draws >= leastDraws && t.batchJustEnded() {
		if r.ess, err = pooledESS(ctx, r.chains[0].env.Scheduler, r.tallies()); err != nil {
			return err
		}
		r.essDraws = t.draws
	}
	if r.Progress != nil {
		r.Progress(r.progress())
	}
	return nil
}

func (r *run) tallies() (all []*tally) {
	for _, w := range r.chains {
		all = append(all, &w.tally)
	}
	return all
}

func (r *run) done() bool {
	return r.draws() >= 2 && (r.Time > 0 && time.Since(r.began) >= r.Time ||
		r.Draws > 0 && r.draws() >= r.drawLimit() ||
		r.ESS > 0 && r.ess >= r.ESS)
}

func (r *run) progress() Progress {
	p := Progress{WarmingUp: r.draws() == 0, Draws: r.draws() * r.Chains, ESS: r.ess, Elapsed: time.Since(r.began), Left: -1}
	left := math.Inf(1)
	if r.Time > 0 {
		left = (r.Time - p.Elapsed).Seconds()
	}
	if draws := float64(r.draws()); draws > 0 {
		perDraw := time.Since(r.sampling).Seconds() / draws
		if r.Draws > 0 {
			left = min(left, (float64(r.drawLimit())-draws)*perDraw)
		}
		if r.ess > 0 {
			left = min(left, (float64(r.essDraws)*r.ESS/r.ess-draws)*perDraw)
		}
	}
	if left < 1e9 {
		p.Left = time.Duration(max(0, left) * float64(time.Second))
	}
	return p
}
