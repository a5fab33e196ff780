package eventqueue

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestTournamentAgreesWithTree(t *testing.T) {
	// Times of float32 precision are equal or well apart, and ties go to the lowest clock in both.
	times := rapid.OneOf(
		rapid.Map(rapid.Float32Min(0), func(x float32) float64 { return math.Abs(float64(x)) }),
		rapid.SampledFrom([]float64{0, 1, math.Inf(1)}),
	)
	rapid.Check(t, func(t *rapid.T) {
		got, want := new(Tournament), new(Tree)
		clocks := 0
		reset := func(t *rapid.T) {
			all := rapid.SliceOfN(times, 1, 70).Draw(t, "times")
			clocks = len(all)
			got.Reset(all)
			want.Reset(all)
		}
		reset(t)
		set := func(t *rapid.T, clock int) {
			time := times.Draw(t, "time")
			got.Set(clock, time)
			want.Set(clock, time)
		}
		t.Repeat(map[string]func(*rapid.T){
			"reset":        reset,
			"set":          func(t *rapid.T) { set(t, rapid.IntRange(0, clocks-1).Draw(t, "clock")) },
			"set earliest": func(t *rapid.T) { set(t, want.Earliest()) },
			"": func(t *rapid.T) {
				if got.Earliest() != want.Earliest() {
					t.Fatalf("clock %d is earliest, want %d", got.Earliest(), want.Earliest())
				}
			},
		})
	})
}

func TestTournamentAllocatesNothing(t *testing.T) {
	var q Tournament
	times := make([]float64, 100)
	if n := testing.AllocsPerRun(10, func() { q.Reset(times); q.Set(q.Earliest(), 2) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}
