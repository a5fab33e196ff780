package job

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/imageio"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/picture"
	"example.com/carom/internal/piece"
	"example.com/carom/restore"
)

// A Crop is a job's place in a larger picture, of which only its core is wanted. The job's own arrays cover the margin too.
type Crop struct {
	restore.Part
	Survey json.RawMessage `json:"survey,omitzero"`
}

// Neighbourhood returns the observations that a crop's noise and prior are estimated from.
func (s Splitter) Neighbourhood(core box.Box) box.Box {
	least := box.Pt(256, 256, 16) // which give σ to about 1%, however small the crop
	plan := piece.Plan{Whole: picture.Size(s.Whole)}
	return plan.Widen(core, least.Max(s.leastPart(s.Whole, s.PSF)).Min(plan.Whole))
}

// CropTo gives a core its margin, unless that would not fit in memory.
func (s Splitter) CropTo(core box.Box, workers int) (*Crop, error) {
	held := s.around(core)
	s.Crop = &Crop{Part: restore.Part{Held: picture.Part(held), Core: picture.Part(core)}}
	return s.Crop, s.Spec.Afford(picture.Shape(held.Size(), s.Whole.Channels), s.PSF, workers)
}

// Assign calibrates a problem, which was read for just the observations that the crop holds.
func (c *Crop) Assign(ctx context.Context, survey *Survey, j *Spec, p restore.Problem, workers int) (*restore.Fit, error) {
	j.Crop, j.Notices, c.Survey = c, survey.Notices, survey.Fit.Survey
	fit, err := restore.Calibrate(ctx, survey.lead(p, &c.Part), workers)
	if err == nil {
		j.Take(fit)
	}
	return fit, j.Explain(err)
}

// KeepRegionsIn leaves out those that a crop does not hold whole, so that one catalogue serves every crop.
func (j *Spec) KeepRegionsIn(core box.Box, whole imageio.Shape) error {
	outside := func(r restore.Region) bool { return !j.bounds(r, whole).In(core) }
	first, all := slices.IndexFunc(j.Regions, outside), j.Regions
	if first < 0 {
		return nil
	}
	j.Regions = slices.DeleteFunc(slices.Clone(all), outside)
	fact := fmt.Sprintf("the crop does not hold %d of the regions, such as %s", len(all)-len(j.Regions), all[first].Name)
	for _, r := range all {
		if outside(r) && slices.ContainsFunc(j.Comparisons, func(c restore.Comparison) bool { return c.Region == r.Name || c.Than == r.Name }) {
			return fmt.Errorf("the crop does not hold the region %s, which is to be compared: widen it", r.Name)
		}
	}
	j.Warn(fact + ", so they are left out: regions count from the corner of the whole picture")
	return nil
}

// core is empty for a job that has no crop.
func (c *Crop) core() box.Box {
	if c == nil {
		return box.Box{}
	}
	return picture.Box(c.Core)
}

// cropped is for the summary.
func (j *Spec) cropped() *folder.Crop {
	if j.Crop == nil {
		return nil
	}
	held := picture.Box(j.Crop.Held)
	return &folder.Crop{Origin: j.list(j.Crop.core().Min()), Size: j.list(j.Crop.core().Size()), HeldOrigin: j.list(held.Min()), HeldSize: j.list(held.Size())}
}

// trim takes any margin off an array, of which bin values span an observation.
func (j *Spec) trim(m *imageio.Image, bin int) *imageio.Image {
	if j.Crop == nil {
		return m
	}
	held := picture.Box(j.Crop.Held)
	return picture.Cut(m, bin*held.Dy(), picture.FinerBox(j.Crop.core().Sub(held.Min()), bin))
}

// trimResult does that to all of a result's, and to its fit's maps.
func (j *Spec) trimResult(r *restore.Result) {
	for _, m := range []**imageio.Image{&r.Mean, &r.Lower, &r.Upper, &r.SD, &r.MCSE, &r.RHat, &r.Draw} {
		*m = j.trim(*m, j.Bin())
	}
	for k, draw := range r.Saved {
		r.Saved[k] = j.trim(draw, j.Bin())
	}
	fit := *r.Fit
	for _, name := range folder.FitMaps {
		*name.In(&fit.Maps) = j.trim(*name.In(&fit.Maps), j.BinOf(name))
	}
	r.Fit, r.Signal, r.Residuals = &fit, j.trim(r.Signal, 1), j.trim(r.Residuals, 1)
}
