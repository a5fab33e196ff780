package prior

import (
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/grid"
)

func TestSlabsDoNotChangeTheGradient(t *testing.T) {
	c := &grid.Canvas{Grid: grid.Open(box.Pt(9, 7, 11), 2)}
	e := &energy.Energy{Canvas: c, Terms: []energy.Term{New(c.Grid, TV(Even(1)), Hessian(Even(2)), L1(Even(3)))}}
	f, rng := energy.NewField(e, 1, parallel.NewScheduler(1)), rand.New(rand.NewPCG(1, 1))
	x, whole, sliced := make([]float32, c.Pixels()), make([]float32, c.Pixels()), make([]float32, c.Pixels())
	for at := range x {
		x[at] = rng.Float32() - 0.5
	}
	for _, gradient := range [][]float32{whole, sliced} {
		if err := f.Gradient(t.Context(), c.Patch(gradient), x, nil); err != nil {
			t.Fatal(err)
		}
		f.Evaluators[0].(*evaluator).slab = 4
	}
	if !slices.Equal(whole, sliced) {
		t.Error("the gradients differ")
	}
}
