package job

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/cmd/deblur/internal/machine"
	"example.com/carom/cmd/deblur/internal/piece"
	"example.com/carom/imageio"
	"example.com/carom/imaging"
	"example.com/carom/internal/numeric/box"
)

// A Survey is a job on a sample of a picture, which settles all that the pieces share. It takes no seed,
// so separate processes come to the same without a word between them.
type Survey struct {
	*Job
	request string
}

// SampleFor chooses what to survey, within some memory.
func (s *Spec) SampleFor(whole, psf imageio.Shape, room float64) piece.Sample {
	const mostPixels = 1 << 20
	span := extent(psf).Span()
	pixels := min(mostPixels, max(0, room-machine.Overhead)/(surveyBytes*float64(whole.Channels)))
	sample := piece.SampleOf(extent(whole), coarser(span, s.Bin()), int(pixels)/(s.Bin()*s.Bin()))
	sample.Patch = sample.Patch.Max(s.leastPart(whole, psf))
	return sample
}

// NewSurvey lays the patches of a sample side by side. They are jobs as they were read, and the metadata is the whole's.
func NewSurvey(sample piece.Sample, patches []*Job, metadata imageio.Metadata) (*Survey, error) {
	first := patches[0]
	j := &Job{Spec: first.Spec, Kernel: first.Kernel}
	lay := func(bin int, blank bool, of func(*Job) *imageio.Image) *imageio.Image {
		fine := piece.Sample{Counts: sample.Counts, Patch: finer(sample.Patch, bin), Gap: finer(sample.Gap, bin)}
		shape := shapeOf(fine.Size(), len(of(first).Channels))
		all := make([]float64, 0, int(values(shape)))
		for c := range shape.Channels {
			for at := range box.Sized(fine.Size()).Points {
				k, within := fine.Locate(at)
				near := box.Sized(fine.Patch).Nearest(within)
				x := channel(of(patches[k]), c).At(near.Z*fine.Patch.Y+near.Y, near.X)
				if blank && near != within {
					x = math.NaN()
				}
				all = append(all, x)
			}
		}
		return folder.Image(shape, all)
	}
	j.Observed = lay(1, true, func(patch *Job) *imageio.Image { return patch.Observed })
	j.Observed.Depth, j.Observed.Metadata = first.Observed.Depth, metadata
	for _, m := range j.Maps {
		j.SetMap(m.Name, lay(j.binOf(m.Name), false, func(patch *Job) *imageio.Image { return patch.maps[m.Name] }))
	}
	j.Maps = slices.Clone(j.Maps)
	request, err := j.fingerprint()
	return &Survey{j, request}, err
}

// fingerprint stands for the problem and the questions, before anything is estimated.
func (j *Job) fingerprint() (string, error) {
	sum, model := sha256.New(), j.Model
	model.Maps = nil // a file may have another name on another node
	err := json.NewEncoder(sum).Encode(Spec{
		Model: model, ExactPSF: j.ExactPSF, Level: j.Level, Scales: j.Scales, Regions: j.Regions, Comparisons: j.Comparisons,
	})
	arrays := []*imageio.Image{j.Observed, j.Kernel}
	for _, m := range j.Maps {
		arrays = append(arrays, j.maps[m.Name])
		fmt.Fprint(sum, m.Name)
	}
	for _, m := range arrays {
		err = cmp.Or(err, imageio.WriteNPY(sum, m))
	}
	return hex.EncodeToString(sum.Sum(nil)), err
}

// Finish estimates the weights, once the camera and the outliers have been seen to. It returns the margin that they call for.
func (s *Survey) Finish(ctx context.Context, effort imaging.Effort) (margin box.Point, _ error) {
	if err := s.Estimate(ctx, effort); err != nil {
		return margin, err
	}
	for c := range s.Kernel.Channels {
		margin = margin.Max(s.surrogate(c).Margin())
	}
	if s.Prior == folder.Adaptive { // a weight depends on those around it
		const windows = 8
		margin = margin.Add(box.Pt(windows, windows, int(math.Ceil(windows/max(1, s.Aspect)))))
	}
	if s.Planes == 0 {
		margin.Z = 0
	}
	// Each piece finds its own outliers.
	s.Warnings = slices.DeleteFunc(s.Warnings, func(w string) bool { return strings.Contains(w, outlierNotice) })
	s.Observed, s.maps = &imageio.Image{Metadata: s.Observed.Metadata}, nil // the pieces need the room
	return coarser(margin, s.Bin()), nil
}

// surrogate is for one channel of the PSF.
func (j *Job) surrogate(c int) piece.Surrogate {
	sigma, read := median(j.Sigma, j.maps[folder.SigmaMap]), median(j.ReadNoise, j.maps[folder.ReadNoiseMap])
	light := max(j.Gain/2, median(0, j.Observed)-j.Offset)
	return piece.Surrogate{
		PSF: j.Kernel.Channels[c].RawMatrix().Data, Size: extent(folder.ShapeOf(j.Kernel)),
		Sigma: float64(j.Bin()) * math.Sqrt(sigma*sigma+read*read+j.Gain*light), Aspect: j.Aspect,
		Alpha: median(j.Alpha, j.maps[folder.AlphaMap]), Beta: median(j.Beta, j.maps[folder.BetaMap]), L1: median(j.L1, j.maps[folder.L1Map]),
	}
}

// median returns that of a map, or else the number that it would replace.
func median(number float64, m *imageio.Image) float64 {
	if m == nil {
		return number
	}
	return folder.Span(m, 0.5)[0]
}

// inform gives a piece, as it was read, the noise and the prior of the whole.
func (s *Survey) inform(j *Job) {
	planes, given := j.Planes, j.Maps
	j.Model, j.Allowance = s.Model, s.Allowance
	j.Planes, j.Maps, j.Outliers = planes, slices.Clone(given), 0
	j.Sigma = cmp.Or(j.StoredSigma, j.Sigma) // as Linearise expects it
	j.Warnings = slices.Concat(s.Warnings, slices.DeleteFunc(j.Warnings, func(w string) bool { return slices.Contains(s.Warnings, w) }))
	j.Observed.Metadata = s.Observed.Metadata
}
