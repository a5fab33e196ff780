package job

import (
	"fmt"
	"math"

	"example.com/carom/cmd/deblur/internal/folder"
)

// typical returns a number of the model, or the mean of the map that replaces it.
func (j *Job) typical(number float64, name folder.MapName) float64 {
	if j.maps[name] == nil {
		return number
	}
	sum, n := 0.0, 0.0
	for _, x := range folder.Values(j.maps[name]) {
		if !math.IsNaN(x - x) {
			sum, n = sum+x, n+1
		}
	}
	return sum / n
}

// emptyVariance returns that of a typical observation with no source in it.
func (j *Job) emptyVariance() float64 {
	sigma, read, sky := j.typical(j.Sigma, folder.SigmaMap), j.typical(j.ReadNoise, folder.ReadNoiseMap), j.typical(j.Background, folder.BackgroundMap)
	return sigma*sigma + read*read + j.Gain*sky
}

// warnOfUndetected names the regions whose sums are far surer than their own noise. The adaptive prior
// has then taken them for empty, and would have done so with a faint source in them too.
func (j *Job) warnOfUndetected(s *folder.Summary) {
	count, first, floor := 0, "", j.emptyVariance()
	for _, r := range s.Regions {
		observations := r.Area * float64(j.Shape().Channels) / float64(j.Bin()*j.Bin())
		noise := math.Sqrt(j.Gain*r.Sum + observations*floor)
		if j.Prior == folder.Adaptive && r.SumSD < noise/2 {
			if count++; count == 1 {
				first = fmt.Sprintf("%s has the sd %.2g and the noise %.2g", r.Name, r.SumSD, noise)
			}
		}
	}
	if count > 0 {
		s.Warnings = append(s.Warnings, fmt.Sprintf("the prior, and not the data, sets the sums of %d of the regions (%s): nothing was detected there, "+
			"so their intervals are neither detections nor upper limits, and the noise is the error to quote", count, first))
	}
}
