package chain

import (
	"context"
	"slices"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/parallel"
)

// A markovChain is one of a run's independent chains.
type markovChain struct {
	env     engine.Env
	process engine.Process
	views   []View
	record
	accumulateTask parallel.Task
	limit          context.Context // of a step, or nil
	// hurrying means that a draw was abandoned, and hurried that one was cut short in its place.
	hurrying, hurried bool
}

// A record is what a chain has found, and all that merging needs of it.
type record struct {
	warmUp warmUp
	work   engine.Work
	// stats holds those of the draws, and then those of each view.
	stats    []*statistics
	energies energyTrace
}

func (m *markovChain) warm(ctx context.Context) error {
	if m.warmUp.over() {
		return nil
	}
	var warmth engine.Warmth
	err := m.try(ctx, func(ctx context.Context) (err error) {
		warmth, err = m.process.Warm(ctx)
		return err
	})
	if err == errAbandoned {
		m.warmUp.cut = m.env.Late()
		return err
	}
	m.warmUp.record(warmth, m.env.Late())
	return err
}

func (m *markovChain) draw(ctx context.Context) error {
	var draw engine.Draw
	err := m.try(ctx, func(ctx context.Context) (err error) {
		draw, err = m.process.Step(ctx)
		return err
	})
	if err == errAbandoned { // the run is over, but may lack its fewest draws
		m.limit, m.hurrying = nil, true
		m.process.Hurry()
	}
	if err != nil {
		return err
	}
	if m.hurrying { // a merge then warns of these draws, and a longer run drops them
		m.hurried, m.warmUp.settled, m.warmUp.cut = true, false, true
	}
	chunks, err := m.stats[0].open(draw)
	if err != nil {
		return err
	}
	defer m.stats[0].close()
	if m.accumulateTask == nil {
		m.accumulateTask = m.accumulate
	}
	if err := m.env.Scheduler.Run(ctx, len(m.views)+chunks, m.accumulateTask); err != nil {
		return err
	}
	return m.energies.follow(ctx, m.process, m.stats[0])
}

// accumulate takes a whole view or one chunk of the draw, so that the views run beside the rest.
func (m *markovChain) accumulate(_, task int) error {
	if task >= len(m.views) {
		return m.stats[0].addChunk(task - len(m.views))
	}
	view := m.stats[1+task]
	view.compact = m.stats[0].compact
	return view.add(engine.Draw{Values: m.views[task].Compute(view.last[:0], m.stats[0].last)})
}

func (r *record) sync(c *codec.Codec) {
	r.warmUp.sync(c)
	r.work.Sync(c)
	r.energies.sync(c)
	n := c.Length(len(r.stats), 8)
	c.Require(n > 0, codec.ErrMalformed)
	if c.Reading() {
		r.stats = nil
	}
	for k := 0; k < n && c.Err() == nil; k++ {
		if c.Reading() {
			r.stats = append(r.stats, new(statistics))
		}
		r.stats[k].sync(c)
		c.Require(r.stats[k].draws == r.stats[0].draws, codec.ErrMalformed)
	}
}

// leastAdvanced returns the statistics of the record with the fewest draws. A run's
// chains have equally many, unless some abandoned a step that others finished.
func leastAdvanced(records []*record) *statistics {
	return slices.MinFunc(records, func(a, b *record) int { return a.stats[0].draws - b.stats[0].draws }).stats[0]
}

// statisticsOf returns the k-th statistics of each record.
func statisticsOf(records []*record, k int) (all []*statistics) {
	for _, r := range records {
		all = append(all, r.stats[k])
	}
	return all
}
