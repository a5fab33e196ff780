package chain

import (
	"context"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/parallel"
)

// A walk is one chain.
type walk struct {
	env     engine.Env
	process engine.Process
	views   []View
	record
	tallyTask parallel.Task
}

// A record is what a chain has found, and all that merging needs of it.
type record struct {
	warmUp warmUp
	work   engine.Work
	// tallies holds that of the draws, and then one for each view.
	tallies []*tally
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
	chunks, err := w.tallies[0].open(draw)
	if err != nil {
		return err
	}
	defer w.tallies[0].close()
	if w.tallyTask == nil {
		w.tallyTask = w.tally
	}
	return w.env.Scheduler.Run(ctx, len(w.views)+chunks, w.tallyTask)
}

// tally takes a whole view or one chunk of the draw, so that the views run beside the rest.
func (w *walk) tally(_, task int) error {
	if task >= len(w.views) {
		return w.tallies[0].addChunk(task - len(w.views))
	}
	t := w.tallies[1+task]
	chunks, err := t.open(engine.Draw{Values: w.views[task].Compute(t.last[:0], w.tallies[0].last)})
	for chunk := 0; chunk < chunks && err == nil; chunk++ {
		err = t.addChunk(chunk)
	}
	t.close()
	return err
}

func (r *record) sync(c *codec.Codec) {
	r.warmUp.sync(c)
	r.work.Sync(c)
	n := c.Length(len(r.tallies), 8)
	c.Require(n > 0, codec.ErrMalformed)
	if c.Reading() {
		r.tallies = nil
	}
	for k := 0; k < n && c.Err() == nil; k++ {
		if c.Reading() {
			r.tallies = append(r.tallies, new(tally))
		}
		r.tallies[k].sync(c)
		c.Require(r.tallies[k].draws == r.tallies[0].draws, codec.ErrMalformed)
	}
}

// talliesOf returns the k-th tally of each record.
func talliesOf(records []*record, k int) (all []*tally) {
	for _, r := range records {
		all = append(all, r.tallies[k])
	}
	return all
}
