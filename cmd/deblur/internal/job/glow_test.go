package job

import (
	"testing"

	"example.com/carom/cmd/deblur/internal/folder"
)

func TestASmallRegionOnAGlowIsWarnedOf(t *testing.T) {
	for name, c := range map[string]struct {
		planes           int
		glow, area, mean float64
		warnings         int
	}{
		"a bead on a glow": {14, 2, 113, 8, 1},
		"a bead on zero":   {14, 0.05, 113, 6, 0},
		"a wide region":    {14, 2, 900, 8, 0},
		"the glow alone":   {14, 2, 113, 2.1, 0},
		"a flat picture":   {0, 2, 113, 8, 0},
	} {
		var j Job
		j.Planes, j.Prior, j.Positive = c.planes, folder.Adaptive, true
		s := &folder.Summary{Regions: []folder.Interval{{Area: c.area, Mean: c.mean, SD: 0.3}}}
		if j.warnOfGlow(s, []float64{c.glow, 500, c.glow}); len(s.Warnings) != c.warnings {
			t.Errorf("%s: the warnings are %q", name, s.Warnings)
		}
	}
}
