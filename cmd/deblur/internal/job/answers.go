package job

import (
	"example.com/carom/chain"
	"example.com/carom/cmd/deblur/internal/folder"
)

// answer adds the regions' intervals and the comparisons' probabilities.
func (j *Job) answer(out *folder.Folder, s *folder.Summary, result *chain.Result) {
	if len(j.Regions) == 0 {
		return
	}
	view := result.Views[firstScaleView+len(j.Scales)]
	lower, upper := j.bounds(view)
	shape, origin, own := j.Shape(), finer(j.origin(), j.Bin()), j.Regions
	if j.Piece != nil {
		own = own[:min(len(own), len(j.Piece.Regions))]
	}
	for k, r := range own {
		a := r.From(origin).In(j.frame())
		// A sum counts the input's values, each of which is the mean of a cell of upsampled pixels.
		n := a.Area * float64(shape.Channels) / float64(j.Bin()*j.Bin())
		s.Regions = append(s.Regions, folder.Interval{
			Name: r.Name, Front: origin.Z + a.Front, Top: origin.Y + a.Top, Left: origin.X + a.Left, Planes: a.Planes, Rows: a.Rows, Cols: a.Cols,
			Circle: r.Circle, Area: a.Area, Cut: a.Cut,
			Mean: view.Mean[k], SD: view.SD[k], Lower: lower[k], Upper: upper[k],
			Sum: n * view.Mean[k], SumSD: n * view.SD[k], SumLower: n * lower[k], SumUpper: n * upper[k], SumMCSE: n * view.MCSE[k],
		})
	}
	out.AddPhotometry(s.Regions)
	j.warnOfUndetected(s)
	j.warnOfGlow(s, result.Mean)
	j.warnOfUnseen(s, result.Mean)
	for k, c := range j.Comparisons {
		at := len(j.Regions) + k
		s.Comparisons = append(s.Comparisons, folder.Probability{
			Region:      c.Region,
			Than:        c.Than,
			Probability: max(0, min(1, view.Mean[at])),
			MCSE:        view.MCSE[at],
		})
	}
}
