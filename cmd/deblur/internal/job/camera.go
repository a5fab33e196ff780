package job

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/imaging"
	"example.com/carom/internal/estimate/sensor"
	"example.com/carom/internal/parallel"
)

// EstimateCamera finds the unknowns. It depends on no seed or limit, so all runs of one picture are left with one problem.
func (j *Job) EstimateCamera(ctx context.Context, unknown imaging.Unknowns, workers int) error {
	problems, err := j.problems()
	if err != nil {
		return err
	}
	camera, err := imaging.EstimateCamera(ctx, problems, unknown, imaging.Effort{Workers: workers})
	if cure := cameraCure(err, unknown); cure != "" {
		return fmt.Errorf("%w: %s", err, cure)
	} else if err != nil {
		return j.nameFile(err)
	}
	if unknown.Gain {
		j.Gain, j.GainEstimated = rounded(camera.Gain), true
	}
	if unknown.Offset {
		j.Offset, j.OffsetEstimated = roundedBeside(camera.Offset, j.Gain), true
	}
	if unknown.ReadNoise && camera.ReadNoise > 0 {
		j.ReadNoise, j.ReadNoiseEstimated = rounded(camera.ReadNoise), true
	}
	return nil
}

func cameraCure(err error, unknown imaging.Unknowns) string {
	switch {
	case errors.Is(err, sensor.ErrNoRange) && unknown.Gain:
		return "give --gain a number, from the camera's data or from a run on another of its pictures"
	case errors.Is(err, sensor.ErrNoRange):
		return "give --offset a number, such as the mean of a dark frame"
	case errors.Is(err, sensor.ErrEvenNoise):
		return "use --positive in place of --noise poisson and the camera's flags"
	case errors.Is(err, sensor.ErrNotLinear):
		return "use the camera's raw picture, or give --gain and --offset numbers"
	case errors.Is(err, sensor.ErrGain):
		return "use --gain auto"
	case errors.Is(err, sensor.ErrOffset):
		return "use --offset auto"
	case errors.Is(err, sensor.ErrDarkerThan):
		return "lower --read-noise or --background, or leave them out"
	}
	return ""
}

// roundedBeside rounds an offset at the third digit of the gain. Four digits of its own could be many photons off.
func roundedBeside(offset, gain float64) float64 {
	unit := math.Pow10(int(math.Floor(math.Log10(gain))) - 2)
	short, _ := strconv.ParseFloat(fmt.Sprintf("%.14g", math.Round(offset/unit)*unit), 64) // it reads what it has just written
	return short + 0                                                                       // and not −0
}

// AdoptCamera takes some numbers from another job's camera.
func (j *Job) AdoptCamera(other *Job, wanted imaging.Unknowns) {
	if wanted.Gain {
		j.Gain, j.GainEstimated = other.Gain, other.GainEstimated
	}
	if wanted.Offset {
		j.Offset, j.OffsetEstimated = other.Offset, other.OffsetEstimated
	}
	if wanted.ReadNoise {
		j.ReadNoise, j.ReadNoiseEstimated = other.ReadNoise, other.ReadNoiseEstimated
	}
}

const photonAdvice = "the noise grows with the brightness, as that of photons does, so one sigma is too large in the dark parts " +
	"and too small in the bright: use --noise poisson --gain auto --offset auto"

// WarnOfPhotons advises their law, if the job has one σ for a picture that looks like them.
func (j *Job) WarnOfPhotons(ctx context.Context, workers int) error {
	if _, mapped := j.Map(folder.SigmaMap); mapped || j.Law == folder.Poisson {
		return nil
	}
	problems, err := j.problems()
	if err != nil {
		return err
	}
	var colours []sensor.Shot
	for _, p := range problems {
		colour, err := sensor.NewShot(p.Observed, p.Planes, p.PSF, j.Bin())
		if err != nil {
			return err
		}
		colours = append(colours, colour)
	}
	photons, err := sensor.LooksLikePhotons(ctx, parallel.NewScheduler(workers), colours)
	if photons {
		j.Warnings = append(j.Warnings, photonAdvice)
	}
	return err
}

func (j *Job) looksLikePhotons() bool { return slices.Contains(j.Warnings, photonAdvice) }
