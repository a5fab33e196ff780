package job

import (
	"fmt"
	"slices"

	"example.com/carom/cmd/deblur/internal/folder"
)

// warnOfGlow counts the small regions of a volume that hold a source on a glow which is not the background. The adaptive
// prior leaves the voxels round a source loose, the wall lifts them, and the glow further out pays for that.
func (j *Job) warnOfGlow(s *folder.Summary, mean []float64) {
	const smallArea = 500 // a sphere of radius 5, which holds the glow that paid as well
	if j.Planes == 0 || j.Prior != folder.Adaptive || !j.Positive {
		return
	}
	glow, count := slices.Sorted(slices.Values(mean))[len(mean)/2], 0
	for _, r := range s.Regions {
		if r.Area < smallArea*float64(j.Bin()*j.Bin()) && r.Mean > 2*glow && glow > r.SD {
			count++
		}
	}
	if count > 0 {
		s.Warnings = append(s.Warnings, fmt.Sprintf("%d of the regions hold a source on a glow of about %.2g, some of which the prior gathers round it, "+
			"so their sums may be too high by more than their intervals say: give the glow as --background, or widen them", count, glow))
	}
}
