package testkit

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"example.com/carom/chain"
	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/random"
)

// A Countdown is a context that is cancelled after so many looks at its Err. They measure work, with no clock. It serves one worker.
type Countdown struct {
	context.Context
	Looks, Most int
}

// Counting returns a Countdown that is never cancelled.
func Counting(t testing.TB) *Countdown { return &Countdown{Context: t.Context(), Most: math.MaxInt} }

// Err counts a look.
func (c *Countdown) Err() error {
	if c.Looks++; c.Looks > c.Most {
		return context.Canceled
	}
	return nil
}

// Interrupt checks that, after so many steps of warm-up, a sampler's steps can be abandoned at any point and leave no trace.
// It also checks that a hurried draw takes at most half the work of a whole one.
func Interrupt(t *testing.T, sampler chain.Sampler, warmUp int) {
	t.Helper()
	begin := func() engine.Process {
		env := engine.Env{Scheduler: parallel.NewScheduler(1), Key: random.Key(2026), Draws: func() int { return 0 }}
		process := Must(sampler.Start(t.Context(), env))
		for range warmUp {
			Must(process.Warm(t.Context()))
		}
		return process
	}
	effort := func(p engine.Process, ctx *Countdown) int64 {
		return p.Work().Events + p.Work().Gradients + int64(ctx.Looks)
	}
	unbroken, broken, whole := begin(), begin(), int64(0)
	for _, warming := range []bool{true, false, false} {
		step := func(ctx context.Context, p engine.Process) ([]float64, error) {
			if warming {
				warmth, err := p.Warm(ctx)
				return []float64{warmth.Energy}, err
			}
			draw, err := p.Step(ctx)
			return slices.Concat(draw.Values, draw.Control, draw.Covariance, draw.PathMean), err
		}
		counter := Counting(t)
		before, state := effort(unbroken, counter), codec.Fingerprint(broken.Sync)
		want := Must(step(counter, unbroken))
		looks := counter.Looks
		whole = effort(unbroken, counter) - before
		for _, most := range []int{0, looks / 3, 2 * looks / 3, looks - 1, math.MaxInt} {
			ctx := &Countdown{Context: t.Context(), Most: most}
			broken.Mark()
			if _, err := step(ctx, broken); most < looks/2 && !errors.Is(err, context.Canceled) || ctx.Looks-2 > most {
				t.Errorf("%T: cancelled after %d looks of %d, it took %d and gave %v", sampler, most, looks, ctx.Looks, err)
			}
			broken.Undo()
		}
		if codec.Fingerprint(broken.Sync) != state || !slices.Equal(Must(step(t.Context(), broken)), want) {
			t.Errorf("%T: undone steps left a trace, where warming is %v", sampler, warming)
		}
	}
	broken.Hurry()
	counter := Counting(t)
	before := effort(broken, counter)
	if draw := Must(broken.Step(counter)); slices.ContainsFunc(slices.Concat(draw.Values, draw.Control), math.IsNaN) {
		t.Errorf("%T: a hurried draw has a NaN", sampler)
	}
	if hurried := effort(broken, counter) - before; hurried > whole/2 {
		t.Errorf("%T: a hurried draw took the work %d, and a whole one %d", sampler, hurried, whole)
	}
}
