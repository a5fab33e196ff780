package job

import (
	"fmt"
	"math"

	"example.com/carom/cmd/deblur/internal/folder"
)

// warnOfUnseen counts the regions that have most of their light under missing observations. The adaptive
// prior then guesses the source's shape, and is far too sure of the flux that goes with it.
func (j *Job) warnOfUnseen(s *folder.Summary, mean []float64) {
	if j.Prior != folder.Adaptive || !j.Positive {
		return
	}
	shape, unseen := j.Shape(), make([]float64, len(mean))
	pixels := len(mean) / shape.Channels
	for at, x := range mean {
		row, col := at%pixels/shape.Cols, at%shape.Cols
		if math.IsNaN(j.Observed.Channels[at/pixels].At(row/j.Bin(), col/j.Bin())) {
			unseen[at] = x
		}
	}
	count, first := 0, ""
	for k, r := range s.Regions {
		if a := j.Regions[k].From(finer(j.origin(), j.Bin())).In(j.frame()); a.Mean(unseen) > r.Mean/2 {
			if count++; count == 1 {
				first = r.Name
			}
		}
	}
	if count > 0 {
		s.Warnings = append(s.Warnings, fmt.Sprintf("most of the light of %d of the regions (the first is %s) lies under saturated or missing pixels, "+
			"so their sums may be off by far more than their intervals say: measure them in a frame that shows them", count, first))
	}
}
