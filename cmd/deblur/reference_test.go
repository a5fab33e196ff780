package main

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"example.com/carom/imageio"
	"example.com/carom/internal/picture"
	"example.com/carom/internal/testkit"
)

// kinks is the problem whose posterior, from an independent sampler, is in testdata/kinks.
func kinks(more ...string) []string {
	return append([]string{
		testkit.Data("kinks/y.npy"), "--psf", "box:3", "--boundary", "periodic", "--sigma", "8", "--quiet",
	}, more...)
}

func deblur(t *testing.T, args ...string) {
	t.Helper()
	if out, err := exec.Command("deblur", args...).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
}

// excess returns a result's error in the mean, over what its own and the reference's Monte Carlo errors explain.
func excess(dir string) float64 {
	const referenceError = 0.01386 // in standard deviations
	read := func(path string) []float64 {
		return picture.Values(testkit.Must(imageio.Read(path, imageio.Options{})))
	}
	size := func(x []float64) float64 { return testkit.Distance(x, make([]float64, len(x))) }
	expected := math.Hypot(size(read(filepath.Join(dir, "mcse.npy"))), referenceError*size(read(testkit.Data("kinks/sd.npy"))))
	return testkit.Distance(read(filepath.Join(dir, "mean.npy")), read(testkit.Data("kinks/mean.npy"))) / expected
}

// With CAROM_RESULT set, it checks that folder too. The tests on Slurm and on arm64 do that.
func TestAgreesWithAnIndependentSampler(t *testing.T) {
	testkit.Statistical(t)
	const most = 1.3
	if dir := os.Getenv("CAROM_RESULT"); dir != "" && excess(dir) > most {
		t.Errorf("%s is %.2f times as far off as it should be", dir, excess(dir))
	}
	for _, c := range []struct{ sampler, alpha, ess string }{
		{"lbps", "0.25", "1200"},
		{"zigzag", "0.25", "400"},
		{"lbps", "0.2625", "1200"},
	} {
		dir := t.TempDir()
		deblur(t, kinks("--sampler", c.sampler, "--alpha", c.alpha, "--ess", c.ess, "--tile", "16", "-o", dir)...)
		got := excess(dir)
		t.Logf("%+v: the error is %.2f times what mcse.npy says", c, got)
		if (got > most) != (c.alpha != "0.25") {
			t.Errorf("%+v is %.2f times as far off as chance explains", c, got)
		}
	}
}
