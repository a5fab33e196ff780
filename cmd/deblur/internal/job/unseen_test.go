package job

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/cmd/deblur/internal/region"
	"example.com/carom/imageio"
)

func TestAStarUnderMissingPixelsIsWarnedOf(t *testing.T) {
	for name, c := range map[string]struct{ missing, upsample, warnings int }{
		"its core":            {5, 1, 1},
		"its core, upsampled": {5, 2, 1},
		"a pixel beside it":   {4, 1, 0},
	} {
		observed, n := make([]float64, 2*3), c.upsample
		observed[c.missing] = math.NaN()
		j := Job{Observed: &imageio.Image{Channels: []*mat.Dense{mat.NewDense(2, 3, observed)}}}
		j.Prior, j.Positive, j.Upsample = folder.Adaptive, true, n
		j.Regions = []region.Region{{Box: region.Box{Rows: 2 * n, Cols: 3 * n}}}
		mean := make([]float64, 6*n*n)
		mean[len(mean)-1] = float64(len(mean))
		s := &folder.Summary{Regions: []folder.Interval{{Mean: 1}}}
		if j.warnOfUnseen(s, mean); len(s.Warnings) != c.warnings {
			t.Errorf("%s: the warnings are %q", name, s.Warnings)
		}
	}
}
