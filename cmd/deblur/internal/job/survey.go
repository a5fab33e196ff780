package job

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"

	"example.com/carom/imageio"
	"example.com/carom/imaging"
	"example.com/carom/internal/footprint"
	"example.com/carom/internal/machine"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/picture"
	"example.com/carom/internal/piece"
	"example.com/carom/restore"
)

// A Survey is a fit to a sample of a picture, which settles all that the pieces share. It takes no seed,
// so separate processes come to the same without a word between them.
type Survey struct {
	Spec
	Fit *restore.Fit
	// Margin is what the fit calls for.
	Margin  box.Point
	request string
}

// SampleOf chooses what to survey of a window, within some memory.
func (s Splitter) SampleOf(window box.Box, channels int, room float64) piece.Sample {
	most := float64(1 << 20)                    // values
	if window.Size() != picture.Size(s.Whole) { // a crop is meant to be cheap
		most /= 4
	}
	pixels := min(most, max(0, room-machine.Overhead)/footprint.Survey) / float64(channels)
	sample := piece.SampleOf(window.Size(), picture.Coarser(picture.Size(s.PSF).Span(), s.Bin()), int(pixels)/(s.Bin()*s.Bin()))
	sample.Patch = sample.Patch.Max(s.leastPart(s.Whole, s.PSF))
	return sample
}

// SideBySide makes one problem of the patches of a sample.
func (j *Spec) SideBySide(sample piece.Sample, patches []restore.Problem) restore.Problem {
	lay := func(bin int, blank bool, of func(*restore.Problem) *imageio.Image) *imageio.Image {
		return sample.Lay(bin, blank, func(k int) *imageio.Image { return of(&patches[k]) })
	}
	p := patches[0]
	p.Observed = lay(1, true, func(patch *restore.Problem) *imageio.Image { return patch.Observed })
	p.Observed.Depth, p.Observed.Metadata = patches[0].Observed.Depth, j.Metadata
	for _, m := range j.Maps {
		*m.Flag().In(&p.Maps) = lay(j.BinOf(m.Name), false, func(patch *restore.Problem) *imageio.Image { return *m.Flag().In(&patch.Maps) })
	}
	return p
}

// ofEachPiece are the warnings that a piece finds by itself.
var ofEachPiece = []restore.Kind{
	restore.FilledBorder, restore.Saturated, restore.NoiseCutOff, restore.ErrorsMissing, restore.ExposureMissing, restore.OutliersDropped,
}

// NewSurvey fits a sample.
func NewSurvey(ctx context.Context, j Spec, sample restore.Problem, effort imaging.Effort) (*Survey, error) {
	// The request stands for the problem and the questions before anything is estimated, which processors may round differently.
	given := restore.Fit{Observed: sample.Observed, PSF: picture.Kernel(len(sample.Observed.Channels), sample.PSF), Model: sample.Model, Maps: sample.Maps}
	request := sha256.Sum256(fmt.Appendln(nil, given.Fingerprint(), sample.Model, j.Questions))
	fit, err := restore.Calibrate(ctx, sample, effort.Workers)
	if err == nil {
		err = fit.Estimate(ctx, effort)
	}
	if err != nil {
		return nil, j.Explain(err)
	}
	fit.Warnings = slices.DeleteFunc(fit.Warnings, func(w restore.Warning) bool { return slices.Contains(ofEachPiece, w.Kind) })
	j.Take(fit)
	s := &Survey{Spec: j, Fit: fit, Margin: piece.Margin(fit), request: hex.EncodeToString(request[:])}
	fit.Observed, fit.Maps, fit.First = nil, restore.Maps{}, restore.First{} // the pieces need the room
	return s, nil
}

// lead makes a problem a part of the surveyed picture.
func (s *Survey) lead(p restore.Problem, part *restore.Part) restore.Problem {
	p.Part, p.Earlier, p.Observed.Metadata = part, s.Fit, s.Metadata
	return p
}
