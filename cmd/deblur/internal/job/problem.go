package job

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/imageio"
	"example.com/carom/imaging"
	"example.com/carom/internal/pixel/forward"
)

// Shape returns that of the results.
func (j *Job) Shape() imageio.Shape { return j.upsampled(folder.ShapeOf(j.Observed)) }

func (s *Spec) upsampled(shape imageio.Shape) imageio.Shape {
	shape.Rows, shape.Cols = s.Bin()*shape.Rows, s.Bin()*shape.Cols
	return shape
}

// MapShape returns the shape that a map must have for observations of some shape, unless it is grey.
func (s *Spec) MapShape(name folder.MapName, observed imageio.Shape) imageio.Shape {
	if name.OfPrior() {
		return s.upsampled(observed)
	}
	return observed
}

// SetMap gives the values of a map that the Spec lists.
func (j *Job) SetMap(name folder.MapName, values *imageio.Image) {
	if j.maps == nil {
		j.maps = map[folder.MapName]*imageio.Image{}
	}
	j.maps[name] = values
}

// channel returns one of an image that may be grey, or missing.
func channel(m *imageio.Image, c int) mat.Matrix {
	if m == nil {
		return nil
	}
	return m.Channels[c%len(m.Channels)]
}

func mapFields(m *imaging.Maps) map[folder.MapName]*mat.Matrix {
	return map[folder.MapName]*mat.Matrix{
		folder.SigmaMap: &m.Sigma, folder.ReadNoiseMap: &m.ReadNoise, folder.BackgroundMap: &m.Background,
		folder.AlphaMap: &m.Alpha, folder.BetaMap: &m.Beta, folder.L1Map: &m.L1,
		folder.EdgeDownMap: &m.EdgeDown, folder.EdgeAcrossMap: &m.EdgeAcross,
	}
}

// problems returns one for each channel.
func (j *Job) problems() (problems []imaging.Problem, _ error) {
	for c, observed := range j.Observed.Channels {
		psf, err := blur.NewVolumePSF(channel(j.Kernel, c), max(1, j.Kernel.Planes))
		if err != nil {
			return nil, err
		}
		p := imaging.Problem{
			Observed: observed, Planes: j.Planes, Aspect: j.Aspect, PSF: psf, Boundary: j.Boundary, Upsample: j.Upsample,
			Sigma: j.Sigma, Offset: j.Offset, Background: j.Background,
			Gain: j.Gain, ReadNoise: j.ReadNoise, Positive: j.Positive,
			Alpha: j.Alpha, Beta: j.Beta, L1: j.L1,
			ExactPSF: j.ExactPSF, Controls: controls[j.Controls],
		}
		if j.Law == folder.Poisson {
			p.Noise = imaging.Poisson
		}
		for name, field := range mapFields(&p.Maps) {
			*field = channel(j.maps[name], c)
		}
		problems = append(problems, p)
	}
	return problems, nil
}

// nameFile adds to a fault in a map the file that it came from.
func (j *Job) nameFile(err error) error {
	if bad, ok := errors.AsType[*forward.MapError](err); ok {
		if source, _ := j.Map(folder.MapName(bad.Name)); source.File != "" {
			return fmt.Errorf("%s: %w", source.File, err)
		}
	}
	return err
}

// locate also says which channel a fault lies in.
func (j *Job) locate(err error, c int) error {
	if len(j.Observed.Channels) > 1 {
		err = fmt.Errorf("in channel %d, %w", c+1, err)
	}
	return j.nameFile(err)
}

func sameImage(a, b *imageio.Image) bool {
	if a == nil || b == nil {
		return a == b
	}
	return folder.ShapeOf(a) == folder.ShapeOf(b) && floats.Same(folder.Values(a), folder.Values(b))
}

// SameProblem reports whether another job has the same observations and forward model.
func (j *Job) SameProblem(other *Job) bool {
	return sameImage(j.Observed, other.Observed) && sameImage(j.Kernel, other.Kernel) && j.Boundary == other.Boundary &&
		j.Bin() == other.Bin() && j.Aspect == other.Aspect && j.Offset == other.Offset && j.Background == other.Background &&
		j.Law == other.Law && j.Positive == other.Positive && j.Gain == other.Gain && j.ReadNoise == other.ReadNoise &&
		sameImage(j.maps[folder.ReadNoiseMap], other.maps[folder.ReadNoiseMap]) &&
		sameImage(j.maps[folder.BackgroundMap], other.maps[folder.BackgroundMap])
}

// SameInputs reports whether another job has the same problem, regions and maps from files.
func (j *Job) SameInputs(other *Job) bool {
	return j.SameProblem(other) && slices.Equal(j.Regions, other.Regions) && !slices.ContainsFunc(j.Maps, func(m folder.Map) bool {
		return m.File != "" && !sameImage(j.maps[m.Name], other.maps[m.Name])
	})
}

// SameWeights reports whether another job of the same problem has the same noise and prior.
func (j *Job) SameWeights(other *Job) bool {
	return j.Numbers == other.Numbers && maps.EqualFunc(j.maps, other.maps, sameImage)
}

// AdoptWeights takes whichever of the noise and the prior are pending from another job whose results have its shape.
func (j *Job) AdoptWeights(other *Job) {
	sigma, prior := j.SigmaPending(), j.PriorPending()
	if sigma {
		j.Sigma, j.SigmaEstimated, j.Noise, j.PSFError = other.Sigma, other.SigmaEstimated, other.Noise, other.PSFError
		if j.StoredSigma = other.StoredSigma; j.Sigma > 0 {
			j.warnOfSigma()
		}
	}
	if prior {
		j.Alpha, j.Beta, j.L1 = other.Alpha, other.Beta, other.L1
		j.AlphaEstimated, j.Prior = other.AlphaEstimated, cmp.Or(other.Prior, folder.TV)
	}
	for _, m := range other.Maps {
		if other.maps[m.Name] != nil && (m.Name == folder.SigmaMap && sigma || m.Name.OfPrior() && prior) {
			j.Maps = append(j.Maps, m)
			j.SetMap(m.Name, other.maps[m.Name])
		}
	}
}

// Summarised returns the job that a summary describes, with this one's arrays in place of those that a summary lacks.
func (j *Job) Summarised(s *folder.Summary) *Job {
	other := &Job{Spec: Spec{Boundary: s.Boundary, Model: s.Model}, Observed: j.Observed, Kernel: j.Kernel}
	for _, m := range s.Maps {
		other.SetMap(m.Name, j.maps[m.Name])
	}
	return other
}
