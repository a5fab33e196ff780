package job

import (
	"fmt"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/cmd/deblur/internal/subpixel"
	"example.com/carom/imageio"
	"example.com/carom/imaging"
)

// warnOfPoints counts the regions whose sums are biased by point sources that lie between the pixels' centres.
func (j *Job) warnOfPoints(s *folder.Summary, problems []imaging.Problem, mean *imageio.Image) {
	const notable = 0.75 // standard deviations, at which a 90% interval misses twice as often as it should
	if j.SharpenedPSF || !j.Positive {
		return
	}
	shape, floor := j.Shape(), j.emptyVariance()
	count, worst, most := 0, "", 0.0
	for k, r := range s.Regions {
		a, excess, cell := j.Regions[k].From(finer(j.origin(), j.Bin())).In(j.frame()), 0.0, float64(j.Bin()*j.Bin())
		for c, picture := range mean.Channels {
			for at, share := range a.Pixels() {
				p, found := subpixel.Find(picture, max(1, shape.Planes), at/shape.Cols, at%shape.Cols)
				if found && p.Flux/cell > r.SumSD { // a fainter one cannot matter, and noise makes many
					excess += share * p.Excess(problems[c].PSF, floor, j.Gain) / cell
				}
			}
		}
		if score := excess / r.SumSD; score > notable {
			if count++; score > most {
				most, worst = score, fmt.Sprintf("the worst is %s, by about %.2g%% or %.1f sd", r.Name, 100*excess/r.Sum, score)
			}
		}
	}
	if count > 0 {
		s.Warnings = append(s.Warnings, fmt.Sprintf("%d of the regions hold point sources that lie between the pixels' centres, "+
			"so their sums are likely too high (%s): add --sharpen-psf", count, worst))
	}
}
