package langevin_test

import (
	"path/filepath"
	"testing"

	"example.com/carom/chain"
	"example.com/carom/internal/testkit"
	"example.com/carom/prox"
	"example.com/carom/prox/langevin"
)

const far = 1.7e9

func myula(p langevin.Problem) chain.Sampler { return langevin.MYULA{Model: p, Lambda: 0.1} }

func centred(mean float64) langevin.Problem {
	return langevin.Problem{Start: []float64{mean}, Prox: prox.Quadratic{Centre: []float64{mean}, Precisions: []float64{1}}}
}

type shifted float64

func (s shifted) Value(x []float64) float64  { return (x[0] - float64(s)) * (x[0] - float64(s)) / 2 }
func (s shifted) Gradient(grad, x []float64) { grad[0] = x[0] - float64(s) }

func checkpoint(t *testing.T, sampler chain.Sampler, seed uint64) string {
	path := filepath.Join(t.TempDir(), "checkpoint")
	testkit.Must(chain.Run(t.Context(), sampler, chain.Settings{Draws: 4, Seed: seed, Checkpoint: path}))
	return path
}

func TestAShiftIsSeenHoweverFarFromTheOrigin(t *testing.T) {
	for name, with := range map[string]func(shift float64) langevin.Problem{
		"prox": func(s float64) langevin.Problem { return centred(far + s) },
		"smooth": func(s float64) langevin.Problem {
			return langevin.Problem{Start: []float64{far}, Smooth: shifted(far + s), Lipschitz: 1}
		},
		"wall": func(s float64) langevin.Problem {
			return langevin.Problem{Start: []float64{1}, Prox: prox.Box{High: 10 + s}}
		},
	} {
		first := checkpoint(t, myula(with(0)), 1)
		if _, err := chain.Merge(t.Context(), first, checkpoint(t, myula(with(0)), 2)); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		if _, err := chain.Merge(t.Context(), first, checkpoint(t, myula(with(0.1)), 2)); err == nil {
			t.Errorf("%s: two posteriors were merged", name)
		}
	}
}

// The checkpoints in testdata/format1 were written by v0.1.0, and are never made anew.
func TestFormat1ResumesAndMerges(t *testing.T) {
	sampler, old := myula(centred(3)), "testdata/format1/near.bin"
	testkit.Resume(t, sampler, old, 3)
	testkit.Resume(t, myula(centred(far)), "testdata/format1/far.bin", far)
	if _, err := chain.Merge(t.Context(), old, checkpoint(t, sampler, 1)); err != nil {
		t.Error(err)
	}
}
