package precondition_test

import (
	"math"
	"testing"

	"example.com/carom/blur"
	"example.com/carom/imaging"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/pixel/precondition"
	"example.com/carom/internal/testkit"
)

func TestProbesFindTheDiagonal(t *testing.T) {
	picture := testkit.Scene(30, 31, testkit.RoughPSF(3, 2), blur.Free, 1, 0.6)
	stack := testkit.Stack(8, 8, 8, testkit.Must(blur.AxisGaussian(0.3, 0.3, 0.3)), blur.Periodic, 1, 0.6)
	for name, problem := range map[string]imaging.Problem{"picture": picture, "stack": stack} {
		rows, cols := problem.Observed.Dims()
		problem.Alpha, problem.Maps.Alpha = 0, testkit.Uneven(rows, cols, 0.6, 0.5)
		env := engine.Env{Scheduler: parallel.NewScheduler(2)}
		p := testkit.Must(precondition.NewPosterior(t.Context(), env, testkit.Terms(problem), precondition.Needs{Controls: true}))
		want := p.Diagonal(t.Context())
		for _, stage := range []struct {
			probes    int
			mostError float64 // random probes would leave about 1/√probes
		}{{64, 0.02}, {1024, 1e-5}} {
			squares := 0.0
			for i, got := range p.ProbeUpTo(t.Context(), stage.probes) {
				squares += math.Pow(got/want[i]-1, 2)
			}
			if miss := math.Sqrt(squares / float64(len(want))); !(miss < stage.mostError) {
				t.Errorf("%s: %d probes leave an error of %.2g", name, stage.probes, miss)
			}
		}
	}
}
