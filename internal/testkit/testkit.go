// Package testkit holds the statistical tests that every exact sampler must pass.
// All of them are seeded, and take their tolerance from the Monte Carlo error.
package testkit

import (
	"path/filepath"
	"runtime"
	"testing"

	"example.com/carom/internal/numeric/vec"
)

// Must panics on an error, for a test's own set-up.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Data returns the path of a file in the module's testdata folder.
func Data(name string) string {
	_, here, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(here), "..", "..", "testdata", name)
}

// EachPath runs a test on every CPU path that the machine has. The path is
// global, so it must not run beside other tests.
func EachPath(t *testing.T, test func(t *testing.T)) {
	for _, path := range vec.Paths() {
		t.Run(path.String(), func(t *testing.T) {
			defer vec.Use(path)()
			test(t)
		})
	}
}

// Statistical marks a test that needs many draws: -short skips it.
func Statistical(t *testing.T) {
	if testing.Short() {
		t.Skip("statistical")
	}
}
