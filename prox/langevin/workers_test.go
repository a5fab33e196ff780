package langevin_test

import (
	"path/filepath"
	"slices"
	"testing"

	"example.com/carom/blur"
	"example.com/carom/chain"
	"example.com/carom/imaging"
	"example.com/carom/internal/testkit"
	"example.com/carom/prox/langevin"
)

// The image spans several of the pieces that work is shared out in, so that the race detector has something to see.
func TestWorkersAndACheckpointDoNotChangeTheResult(t *testing.T) {
	p := testkit.Must(imaging.New(testkit.Scene(140, 70, testkit.RoughPSF(3, 4), blur.Free, 2, 0.5)))
	for _, sampler := range []chain.Sampler{
		langevin.MYULA{Model: p}, langevin.MYUULA{Model: p}, langevin.SKROCK{Model: p, Stages: 2}, langevin.PMALA{Model: p},
	} {
		want := testkit.Must(chain.Run(t.Context(), sampler, chain.Settings{Draws: 6, Seed: 3, Workers: 1}))
		settings := chain.Settings{Draws: 3, Seed: 3, Workers: 3, Checkpoint: filepath.Join(t.TempDir(), "checkpoint")}
		testkit.Must(chain.Run(t.Context(), sampler, settings))
		settings.Draws = 6
		got := testkit.Must(chain.Resume(t.Context(), sampler, settings))
		if !slices.Equal(slices.Concat(got.Mean, got.SD), slices.Concat(want.Mean, want.SD)) {
			t.Errorf("%T: three workers and a break differ from one worker", sampler)
		}
	}
}
