package precondition_test

import (
	"image"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/imaging"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/pixel/precondition"
	"example.com/carom/internal/testkit"
)

// cliff returns the posterior of a picture that jumps between columns 19 and 20, and may lack some observations.
func cliff(t *testing.T, psf string, w weights, missing image.Rectangle) *precondition.Posterior {
	kernel, sharp := testkit.Must(blur.Parse(psf)), mat.NewDense(40, 40, nil)
	sharp.Apply(func(_, j int, _ float64) float64 { return 200 * float64(j/20) }, sharp)
	observed := testkit.Must(kernel.Apply(sharp, blur.Periodic))
	observed.Apply(func(i, j int, y float64) float64 {
		if image.Pt(j, i).In(missing) {
			return math.NaN()
		}
		return y
	}, observed)
	env := engine.Env{Scheduler: parallel.NewScheduler(1)}
	e := testkit.Terms(imaging.Problem{Observed: observed, PSF: kernel, Boundary: blur.Periodic, Sigma: w.Sigma, Alpha: w.Alpha})
	return testkit.Must(precondition.NewPosterior(t.Context(), env, e, precondition.Needs{Velocities: true}))
}

type weights struct{ Sigma, Alpha float64 }

var (
	weakPrior   = weights{Sigma: 0.5, Alpha: 0.03}
	strongPrior = weights{Sigma: 8, Alpha: 0.25}
	hole        = image.Rect(5, 5, 15, 15)
)

func TestVelocitiesAreCorrelatedAlongTheBlur(t *testing.T) {
	for name, c := range map[string]struct {
		posterior    *precondition.Posterior
		down, across bool
	}{
		"a box":          {cliff(t, "box:5", weakPrior, image.Rectangle{}), true, true},
		"a dead pixel":   {cliff(t, "box:5", weakPrior, image.Rect(3, 3, 4, 4)), true, true},
		"a level motion": {cliff(t, "motion:7,0", weakPrior, image.Rectangle{}), false, true},
		"no blur":        {cliff(t, "box:1", weakPrior, image.Rectangle{}), false, false},
		"a strong prior": {cliff(t, "box:3", strongPrior, image.Rectangle{}), false, false},
		"a hole":         {cliff(t, "box:5", weakPrior, hole), false, false},
	} {
		if got := c.posterior.Correlation; got.Down < 0 != c.down || got.Across < 0 != c.across {
			t.Errorf("%s: the correlation is %+v", name, got)
		}
	}
}

func TestWidePixelsAreFaster(t *testing.T) {
	speed := func(p *precondition.Posterior, row, col int) float32 { return p.Speeds[p.Index(box.Pt(col, row, 0))] }
	edged, holed := cliff(t, "box:3", strongPrior, image.Rectangle{}), cliff(t, "box:1", weakPrior, hole)
	if flat, edge := speed(edged, 30, 10), speed(edged, 30, 19); flat > 1.1 || edge < 1.5 {
		t.Errorf("a flat pixel has the speed %g, and one on an edge %g", flat, edge)
	}
	if seen, missing := speed(holed, 30, 10), speed(holed, 10, 10); seen > 1.1 || missing < 5 {
		t.Errorf("an observed pixel has the speed %g, and a missing one %g", seen, missing)
	}
}
