package job

import (
	"fmt"
	"io"
	"math"
	"runtime"
	"runtime/debug"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/chain"
	"example.com/carom/cmd/deblur/internal/diagnose"
	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/cmd/deblur/internal/report"
	"example.com/carom/imageio"
	"example.com/carom/imaging"
	"example.com/carom/internal/numeric/vec"
)

// summary returns what is known before the result.
func (j *Job) summary(s *Session) *folder.Summary {
	return &folder.Summary{
		Format: folder.Format, Version: s.Version, Command: j.Command, Input: j.Input, PSF: j.PSF, PSFNotes: j.PSFNotes,
		Boundary: j.Boundary, Model: j.Model, Level: j.Level,
		Sampler: string(j.Sampler), Seed: j.Seed, Chains: j.Chains, Kernel: vec.Active().String(), Workers: s.Workers,
		Pieces: j.pieces(), Warnings: append([]string{}, j.Warnings...),
	}
}

func (j *Job) resultNames() []string {
	names := folder.ResultNames(j.Sampler == Mode, j.Extensions, j.Scales, j.SaveDraws > 0)
	if j.Sampler != Mode && len(j.Regions) > 0 {
		names = append(names, folder.PhotometryName)
	}
	return names
}

// addResults completes the summary, and adds it and the other results to the folder.
func (j *Job) addResults(out *folder.Folder, s *folder.Summary, result *chain.Result) error {
	debug.FreeOSMemory() // the samplers' memory is free now, and the results are about to need it
	shape := j.Shape()
	mean, sd := folder.Image(shape, result.Mean), folder.Image(shape, result.SD)
	mean.Depth = j.Depth
	j.describe(s, result)
	j.answer(out, s, result)

	widths, traces := j.addScales(out, result), j.traces(result)
	lower, upper := j.bounds(result)
	result = &chain.Result{Mean: result.Mean, SD: result.SD, MCSE: result.MCSE, RHat: result.RHat, Saved: result.Saved, Last: result.Last}
	runtime.GC() // and so is that of the running statistics, now that nothing refers to them
	arrays := map[string][]float64{"mean": result.Mean, "sd": result.SD, "lower": lower, "upper": upper, "mcse": result.MCSE}
	for name, values := range arrays {
		j.addArray(out, s, name, folder.Image(shape, values))
	}
	out.AddArray("rhat", folder.Image(shape, result.RHat))
	if draws := slices.Concat(result.Saved...); len(draws) > 0 {
		if len(draws) < j.SaveDraws {
			s.Warnings = append(s.Warnings, fmt.Sprintf("draws.npy holds only %d draws, as the run made no more", len(draws)))
		}
		out.AddDraws(shape, draws)
	}
	page := &report.Page{
		Summary: s, Maps: j.maps, Mean: mean, Draw: folder.Image(shape, result.Last), SD: sd, Rim: j.rim(), Aspect: j.Aspect, BottomUp: j.Metadata.BottomUp,
		Lower: folder.Image(shape, lower), Upper: folder.Image(shape, upper),
		CoarseWidths: widths, Traces: traces,
	}
	problems, err := j.problems()
	if err != nil {
		return err
	}
	j.warnOfPoints(s, problems, mean)
	page.Observed, page.Residuals = &imageio.Image{Depth: j.Depth, Planes: j.Planes}, j.checkFit(s, problems, mean)
	for _, p := range problems {
		page.Observed.Channels = append(page.Observed.Channels, diagnose.Signal(p))
	}
	if j.Piece == nil {
		j.addEstimate(out, s, "mean", mean)
		j.addSD(out, s, sd)
		out.Add("report.html", func(w io.Writer) error { return page.Write(w) })
	} else {
		out.AddArray(drawName, page.Draw)
		out.AddArray(signalName, page.Observed)
		out.AddArray(residualsName, page.Residuals)
	}
	folder.AddJSON(out, folder.SummaryName, s)
	return nil
}

func width(shape imageio.Shape, lower, upper []float64) *imageio.Image {
	return folder.Image(shape, floats.SubTo(make([]float64, len(upper)), upper, lower))
}

func (j *Job) describe(s *folder.Summary, r *chain.Result) {
	if s.Exact = r.Exact; s.Pieces != nil {
		s.Exact, s.Pieces.ExactWithin = false, r.Exact
	}
	s.Finished = !r.Stopped
	s.Seconds = r.Elapsed.Seconds()
	s.Draws = r.Draws
	s.WarmUp = r.WarmUp
	s.ESS = r.PooledESS
	s.Scales = j.Scales
	if r.Gradients > 0 {
		s.GradientsPerSecond = float64(r.Gradients) / s.Seconds
	} else {
		s.EventsPerSecond = float64(r.Events) / s.Seconds
	}
	// The root mean square, since the largest of thousands says more about chance than about the chain.
	if rHat := floats.Norm(r.RHat, 2) / math.Sqrt(float64(len(r.RHat))); !math.IsNaN(0 * rHat) {
		s.RHat = rHat
	}
	s.Warnings = append(s.Warnings, r.WarningsNaming(j.namePixel)...)
}

func (j *Job) namePixel(i int) string {
	shape := j.Shape()
	pixels := int(values(shape)) / shape.Channels
	name := j.window(j.Bin()).Place(i%pixels/shape.Cols, i%shape.Cols)
	if shape.Channels > 1 {
		name += fmt.Sprintf(" of channel %d", 1+i/pixels)
	}
	return name
}

// checkFit returns the residuals, and warns of what they show.
func (j *Job) checkFit(s *folder.Summary, problems []imaging.Problem, mean *imageio.Image) *imageio.Image {
	residuals, doubt := &imageio.Image{Planes: mean.Planes}, ""
	for c, p := range problems {
		residuals.Channels = append(residuals.Channels, diagnose.Residuals(p, mean.Channels[c]))
		if doubt == "" {
			doubt = diagnose.Fit(residuals.Channels[c], j.window(1), p.Noise)
		}
	}
	if doubt != "" && problems[0].Positive {
		doubt += " (no pixel can be below zero, so also check that the background and the offset are not too high)"
	}
	if doubt != "" {
		s.Warnings = append(s.Warnings, doubt)
	}
	return residuals
}
