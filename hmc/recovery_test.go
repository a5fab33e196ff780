package hmc_test

import (
	"testing"

	"example.com/carom/blur"
	"example.com/carom/imaging"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/testkit"
)

// A path that overflows must leave nothing in the scratch space that a later path reads.
func TestABlownUpPathLeavesNoTrace(t *testing.T) {
	edges := testkit.Variants[len(testkit.Variants)-2]
	for name, p := range map[string]imaging.Problem{
		"uneven parts":         testkit.Scene(131, 21, rough(3, 3), blur.Free, 1, 0.5),
		"parts side by side":   testkit.Scene(5, 651, rough(2, 4), blur.Periodic, 1, 0.5),
		"a separable PSF":      testkit.Scene(67, 19, testkit.Must(blur.Box(7)), blur.Free, 1, 0.5),
		"a transform":          testkit.Scene(19, 21, rough(31, 33), blur.Free, 1, 0.5),
		"edges":                edges.Of(testkit.Scene(9, 13, rough(2, 3), blur.Free, 1, 0.5)),
		"every term":           everything.Of(testkit.WithHoles(testkit.Stack(3, 4, 5, deep(2, 2, 2), blur.Free, 1, 0.5), 7)),
		"photons":              testkit.Photons(7, 9, rough(3, 2), blur.Free, 100),
		"photons, transform":   testkit.Photons(17, 19, rough(31, 33), blur.Periodic, 100),
		"a volume":             testkit.PhotonStack(35, 5, 6, deep(3, 2, 2), blur.Free, 50),
		"a volume's transform": testkit.Stack(5, 9, 11, deep(9, 13, 15), blur.Free, 1, 0.5),
	} {
		env := engine.Env{Scheduler: parallel.NewScheduler(1)}
		flow := testkit.Must(testkit.Must(imaging.New(p)).Flow(t.Context(), env))
		rise := func(step float64) float64 { return testkit.Must(flow.Propose(t.Context(), 1, step, 4)) }
		before := rise(flow.LongestStep())
		if wild := rise(1e20); !engine.BlownUp(wild, flow.Variables()) {
			t.Errorf("%s: a wild path rose by only %g", name, wild)
		}
		if after := rise(flow.LongestStep()); after != before {
			t.Errorf("%s: a path rose by %g, and after one that blew up by %g", name, before, after)
		}
	}
}
