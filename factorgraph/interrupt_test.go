package factorgraph_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"example.com/carom/chain"
	"example.com/carom/factorgraph"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/testkit"
	"example.com/carom/prox/langevin"
	"example.com/carom/zigzag"
)

// watched is |x|, and tells of every call.
func watched(call func()) own {
	return own{func(x float64) float64 { call(); return math.Abs(x) }, func(x float64) float64 { call(); return math.Copysign(1, x) }}
}

func dense(variables int, f factorgraph.Factor) *factorgraph.Graph {
	g := new(factorgraph.Graph)
	x := g.Variables(variables)
	for i := range x {
		g.Add(unit, x[i])
	}
	g.Add(unit, x[0].Minus(x[1]))
	g.Add(f, factorgraph.Dot(slices.Repeat([]float64{1}, variables), x))
	return g
}

func TestAStepCanBeAbandonedUndoneAndHurried(t *testing.T) {
	calls, cancelAt, cancel := 0, 0, func() {}
	f := watched(func() {
		if calls++; calls == cancelAt {
			cancel()
		}
	})
	g, problem := dense(40, f), langevin.Problem{Start: []float64{0}, Smooth: f, Lipschitz: 1}
	for _, sampler := range append(samplersOf(g), zigzag.Subsampled{Model: g},
		langevin.MYUULA{Model: problem}, langevin.SKROCK{Model: problem, Stages: 3}, langevin.PMALA{Model: problem}) {
		process := testkit.Begin(t, sampler)
		process.Mark()
		calls, cancelAt = 0, 0
		want, events := slices.Clone(testkit.Must(process.Step(t.Context())).Values), process.Work().Events
		whole := calls

		process.Undo()
		ctx, stop := context.WithCancel(t.Context())
		calls, cancelAt, cancel = 0, whole/3, stop
		if _, err := process.Step(ctx); !errors.Is(err, context.Canceled) || calls > cancelAt+8 {
			t.Errorf("%T: %v, after %d more calls", sampler, err, calls-cancelAt)
		}
		stop()

		process.Undo()
		if got := testkit.Must(process.Step(t.Context())).Values; !slices.Equal(got, want) || process.Work().Events != events {
			t.Errorf("%T: the step is not the same after an undone one", sampler)
		}
		process.Hurry()
		calls = 0
		if testkit.Must(process.Step(t.Context())); calls > whole/2 {
			t.Errorf("%T: a hurried step made %d calls, and another %d", sampler, calls, whole)
		}
	}
}

func TestALateStartSkipsItsSearches(t *testing.T) {
	calls, stop := 0, make(chan struct{})
	close(stop)
	g := dense(100, watched(func() { calls++ }))
	for _, sampler := range append([]chain.Sampler{zigzag.Subsampled{Model: g}}, samplersOf(g)...) {
		calls = 0
		testkit.Must(sampler.Start(t.Context(), engine.Env{Scheduler: parallel.NewScheduler(1), Stop: stop}))
		if calls > 5 {
			t.Errorf("%T made %d calls", sampler, calls)
		}
	}
}
