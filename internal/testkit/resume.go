package testkit

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"example.com/carom/chain"
)

// Resume goes on from a copy of a checkpoint of one variable, checks its mean, and returns the copy's path.
func Resume(t *testing.T, sampler chain.Sampler, checkpoint string, mean float64) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "checkpoint")
	if err := os.WriteFile(path, Must(os.ReadFile(checkpoint)), 0o600); err != nil {
		t.Fatal(err)
	}
	r, err := chain.Resume(t.Context(), sampler, chain.Settings{Draws: 1000, Checkpoint: path})
	if err != nil {
		t.Fatal(err)
	}
	if !(math.Abs(r.Mean[0]-mean) < 5*r.MCSE[0]) {
		t.Errorf("%s: the mean is %v ± %v, not %v", checkpoint, r.Mean[0], r.MCSE[0], mean)
	}
	return path
}
