package precondition_test

import (
	"context"
	"testing"

	"example.com/carom/blur"
	"example.com/carom/imaging"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/pixel/tiles"
	"example.com/carom/internal/testkit"
	"example.com/carom/lbps"
)

type heedless struct{ *imaging.Posterior }

func (h heedless) Tiling(ctx context.Context, env engine.Env, layout engine.Layout) (engine.Tiling, error) {
	g := testkit.Must(h.Posterior.Tiling(ctx, env, layout)).(*tiles.Tiling)
	g.IgnoreWalls()
	return g, nil
}

func TestTheControlVariateHasNoMeanAtAWall(t *testing.T) {
	testkit.Statistical(t)
	posterior := testkit.Must(imaging.New(testkit.Photons(8, 12, testkit.RoughPSF(2, 3), blur.Free, 100)))
	bias := func(sampler lbps.Sampler) error {
		return testkit.Measure(t, testkit.Begin(t, sampler), 16000, func(dst []float64, d engine.Draw) []float64 {
			return append(dst, d.Control...)
		}).AgainstZero()
	}
	if err := bias(lbps.Sampler{Model: posterior}); err != nil {
		t.Error(err)
	}
	if bias(lbps.Sampler{Model: heedless{posterior}}) == nil {
		t.Error("a control variate that ignores the wall went unnoticed")
	}
}
