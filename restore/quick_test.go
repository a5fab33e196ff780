package restore

import (
	"encoding/json"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/blur"
	"example.com/carom/chain"
	"example.com/carom/imageio"
	"example.com/carom/internal/picture"
	"example.com/carom/internal/testkit"
)

func TestQuickLeadsOnToTheSameRun(t *testing.T) {
	observed := testkit.Must(imageio.Read(testkit.Data("kinks/y.npy"), imageio.Options{}))
	p := Problem{
		Observed: observed, PSF: []*blur.PSF{testkit.Must(blur.Parse("box:3"))},
		Model: Model{Sigma: 8, Alpha: 0.25, Offset: 3, Background: 2, Positive: true},
		Maps:  Maps{Exposure: picture.Filled(picture.ShapeOf(observed), 2)},
	}
	asked := Questions{Regions: []Region{{Name: "a", Box: imageio.Box{Rows: 2, Cols: 3}}}}
	quick := testkit.Must(Run(t.Context(), p, Settings{Method: Method{Sampler: Quick}, Questions: asked}))
	if quick.Exact || floats.Min(picture.Values(quick.Lower)) < 0 {
		t.Error("a quick result is not exact, and keeps positive pixels so")
	}
	var stored Interval
	if err := json.Unmarshal(testkit.Must(json.Marshal(quick.Regions[0])), &stored); err != nil || !(stored.Sum > 0) || !math.IsNaN(stored.SumSD) {
		t.Errorf("the region should have a sum and no error bar: %+v, %v", stored, err)
	}

	sampling := Settings{Settings: chain.Settings{Draws: 4}}
	later, direct := testkit.Must(quick.Fit.Sample(t.Context(), sampling)), testkit.Must(Run(t.Context(), p, sampling))
	if !floats.Same(picture.Values(later.Mean), picture.Values(direct.Mean)) {
		t.Error("sampling a quick fit gives another mean")
	}
	if !floats.EqualApprox(picture.Values(quick.Signal), picture.Values(direct.Signal), 1e-5) {
		t.Error("the quick signal is not the sampler's")
	}
}
