package job

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/cmd/deblur/internal/report"
	"example.com/carom/imageio"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/picture"
	"example.com/carom/restore"
)

// summary returns what is known before the result.
func (j *Spec) summary(s *Session) *folder.Summary {
	return &folder.Summary{
		Format: folder.Format, Version: s.Version, Command: j.Command, Input: j.Input, PSF: j.PSF, PSFNotes: j.PSFNotes, Fitted: j.Fitted, Level: j.Level,
		Sampler: string(j.sampler()), Seed: j.Seed, Chains: j.Chains, Kernel: vec.Active().String(), Workers: s.Workers,
		Pieces: j.pieces(), Crop: j.cropped(), Notices: folder.Notices{Warnings: append([]string{}, j.Warnings...), WarningKinds: j.WarningKinds},
	}
}

func (j *Spec) resultNames() []string {
	names := folder.ResultNames(j.Sampler == restore.Mode, j.Extensions, j.Scales, j.SaveDraws > 0)
	if j.Sampler != restore.Mode && len(j.Regions) > 0 {
		names = append(names, folder.PhotometryName)
	}
	return names
}

// addResults completes the summary, and adds it and the other results to the folder.
func (j *Spec) addResults(out *folder.Folder, s *folder.Summary, r *restore.Result) {
	defer folder.AddJSON(out, folder.SummaryName, s)
	j.trimResult(r)
	j.describe(s, r)
	if j.Sampler == restore.Mode {
		j.addArray(out, s, "map", r.Mean)
		j.addEstimate(out, s, "map", r.Mean)
		return
	}
	for name, values := range map[string]*imageio.Image{"mean": r.Mean, "sd": r.SD, "lower": r.Lower, "upper": r.Upper, "mcse": r.MCSE} {
		if values != nil {
			j.addArray(out, s, name, values)
		}
	}
	if !j.quick() {
		out.AddArray("rhat", r.RHat)
	}
	if len(s.Regions) > 0 {
		out.AddPhotometry(s.Regions)
	}
	if len(r.Saved) > 0 {
		out.AddDraws(r.Saved)
	}
	reach := j.reach(r.Fit.PSF)
	page := &report.Page{
		Summary: s, Maps: r.Fit.Maps, Rim: max(reach.Rows, reach.Cols), Aspect: j.Aspect, BottomUp: j.Metadata.BottomUp,
		Observed: r.Signal, Mean: r.Mean, Draw: r.Draw, SD: r.SD, Lower: r.Lower, Upper: r.Upper, Residuals: r.Residuals, Traces: r.Traces,
	}
	for k, scale := range r.Scales {
		out.AddArray(fmt.Sprint("mean_", j.Scales[k]), scale.Mean)
		out.AddArray(fmt.Sprint("lower_", j.Scales[k]), scale.Lower)
		out.AddArray(fmt.Sprint("upper_", j.Scales[k]), scale.Upper)
		page.CoarseWidths = append(page.CoarseWidths, width(scale.Lower, scale.Upper))
	}
	if j.Piece != nil {
		if !j.quick() {
			out.AddArray(drawName, r.Draw)
		}
		out.AddArray(signalName, r.Signal)
		out.AddArray(residualsName, r.Residuals)
		return
	}
	j.addEstimate(out, s, "mean", r.Mean)
	addSD(out, s, r.SD, reach)
	if j.quick() {
		j.shrink(page)
	}
	out.Add("report.html", page.Write)
}

// quickReportValues returns how many of a picture's values a quick report shows. All of them would cost a good part of the run.
func quickReportValues(shape imageio.Shape) float64 { return max(1<<18, picture.Count(shape)/16) }

// reportSide returns that of the squares that leave a report no more than so many values. A square is whole observations.
func (j *Spec) reportSide(shape imageio.Shape, most float64) int {
	side := sideFor(picture.Count(shape), most)
	if side > 1 {
		side = (side + j.Bin() - 1) / j.Bin() * j.Bin()
	}
	return side
}

// shrink bins the pictures of a quick report.
func (j *Spec) shrink(p *report.Page) {
	p.Whole = picture.ShapeOf(p.Mean)
	p.Bin = j.reportSide(p.Whole, quickReportValues(p.Whole))
	p.Rim = (p.Rim + p.Bin - 1) / p.Bin
	for _, m := range []**imageio.Image{&p.Mean, &p.SD, &p.Lower, &p.Upper} {
		*m = picture.Shrunk(*m, p.Bin)
	}
	p.Observed, p.Residuals = picture.Shrunk(p.Observed, max(1, p.Bin/j.Bin())), picture.Shrunk(p.Residuals, max(1, p.Bin/j.Bin()))
}

func width(lower, upper *imageio.Image) *imageio.Image {
	return picture.Mapped(upper, func(c, i, j int, x float64) float64 { return x - lower.Channels[c].At(i, j) })
}

func (j *Spec) describe(s *folder.Summary, r *restore.Result) {
	if j.word(&s.Notices, r.Warnings); j.Crop != nil && s.Planes > 0 {
		s.Planes = j.Crop.core().Dz()
	}
	s.Finished, s.Seconds, s.Draws, s.WarmUp, s.Iterations, s.ESS = !r.Stopped, r.Elapsed.Seconds(), r.Draws, r.WarmUp, r.Iterations, r.ESS
	if passes := max(r.Gradients, int64(r.Iterations)); passes > 0 {
		s.GradientsPerSecond = float64(passes) / s.Seconds
	} else {
		s.EventsPerSecond = float64(r.Events) / s.Seconds
	}
	if j.Sampler == restore.Mode {
		return
	}
	s.Exact, s.Scales, s.Regions, s.Comparisons = r.Exact, j.Scales, r.Regions, r.Comparisons
	if j.Piece != nil {
		s.Exact, s.Pieces.ExactWithin, s.Regions = false, r.Exact, s.Regions[:min(len(s.Regions), len(j.Piece.Regions))]
	}
	if j.quick() {
		s.Scales = nil
		return
	}
	// The root mean square, since the largest of thousands says more about chance than about the chain.
	var norm float64
	for _, channel := range r.RHat.Channels {
		norm = math.Hypot(norm, mat.Norm(channel, 2))
	}
	if rHat := norm / math.Sqrt(picture.Count(picture.ShapeOf(r.RHat))); !math.IsNaN(0 * rHat) {
		s.RHat = rHat
	}
	if len(r.Saved) > 0 && len(r.Saved) < j.SaveDraws {
		s.Warn(fmt.Sprintf("draws.npy holds only %d draws, as the run made no more", len(r.Saved)))
	}
}

// DefaultScales returns those of 4, 16 and 64 that are smaller than an image, and cost little beside it.
func DefaultScales(shape imageio.Shape) (scales []int) {
	const mostSquares = 1 << 18
	for _, side := range []int{4, 16, 64} {
		if side < max(shape.Rows, shape.Cols) && picture.Squares(picture.Size(shape), side).Count() <= mostSquares {
			scales = append(scales, side)
		}
	}
	return scales
}
