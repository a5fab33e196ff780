package job

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"math"
	"slices"

	"example.com/carom/blur"
	"example.com/carom/cmd/deblur/internal/piece"
	"example.com/carom/imageio"
	"example.com/carom/imaging"
	"example.com/carom/internal/machine"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/picture"
	"example.com/carom/internal/pixel/precondition"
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

// SampleFor chooses what to survey, within some memory.
func (j *Spec) SampleFor(whole, psf imageio.Shape, room float64) piece.Sample {
	const mostPixels = 1 << 20
	span := picture.Size(psf).Span()
	pixels := min(mostPixels, max(0, room-machine.Overhead)/(surveyBytes*float64(whole.Channels)))
	sample := piece.SampleOf(picture.Size(whole), picture.Coarser(span, j.Bin()), int(pixels)/(j.Bin()*j.Bin()))
	sample.Patch = sample.Patch.Max(j.leastPart(whole, psf))
	return sample
}

// SideBySide makes one problem of the patches of a sample.
func (j *Spec) SideBySide(sample piece.Sample, patches []restore.Problem) restore.Problem {
	lay := func(bin int, blank bool, of func(*restore.Problem) *imageio.Image) *imageio.Image {
		fine := piece.Sample{Counts: sample.Counts, Patch: picture.Finer(sample.Patch, bin), Gap: picture.Finer(sample.Gap, bin)}
		shape := picture.Shape(fine.Size(), len(of(&patches[0]).Channels))
		all := make([]float64, 0, int(picture.Count(shape)))
		for c := range shape.Channels {
			for at := range box.Sized(fine.Size()).Points {
				k, within := fine.Locate(at)
				near := box.Sized(fine.Patch).Nearest(within)
				x := picture.Channel(of(&patches[k]), c).At(near.Z*fine.Patch.Y+near.Y, near.X)
				if blank && near != within {
					x = math.NaN()
				}
				all = append(all, x)
			}
		}
		return picture.Image(shape, all)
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
	s := &Survey{Spec: j, Fit: fit, Margin: margin(fit), request: hex.EncodeToString(request[:])}
	fit.Observed, fit.Maps = nil, restore.Maps{} // the pieces need the room
	return s, nil
}

// margin returns how far, in observations, a pixel must be from a cut to be unaffected by it.
func margin(fit *restore.Fit) (m box.Point) {
	bin, maps := max(1, fit.Upsample), fit.Maps
	sigma, read := picture.Typical(fit.Sigma, maps.Sigma), picture.Typical(fit.ReadNoise, maps.ReadNoise)
	light := max(fit.Gain/2, picture.Typical(0, fit.Observed)-fit.Offset)
	for _, weights := range fit.PSF.Channels {
		psf, _ := blur.NewVolumePSF(weights, max(1, fit.PSF.Planes)) // the fit was made with it
		m = m.Max(precondition.Typical{
			PSF: psf, Sigma: float64(bin) * math.Sqrt(sigma*sigma+read*read+fit.Gain*light) / cmp.Or(picture.Typical(1, maps.Exposure), 1), Aspect: fit.Aspect,
			Alpha: picture.Typical(fit.Alpha, maps.Alpha), Beta: picture.Typical(fit.Beta, maps.Beta), L1: picture.Typical(fit.L1, maps.L1),
		}.Margin())
	}
	if fit.Prior == restore.Adaptive { // a weight depends on those around it
		const windows = 8
		m = m.Add(box.Pt(windows, windows, int(math.Ceil(windows/max(1, fit.Aspect)))))
	}
	if fit.Aspect == 0 {
		m.Z = 0
	}
	return picture.Coarser(m, bin)
}
