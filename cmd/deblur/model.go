package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/cmd/deblur/internal/job"
	"example.com/carom/imageio"
	"example.com/carom/imaging"
	"example.com/carom/internal/box"
	"example.com/carom/internal/forward"
)

// sensorFlags say how the sensor records the blurred light.
type sensorFlags struct {
	Noise      string           `enum:"gaussian,poisson" default:"gaussian" placeholder:"LAW" help:"gaussian (the default), or poisson for counted photons."`
	Gain       orAuto[positive] `placeholder:"G" help:"With photons, the picture's units for each one: a number, or auto to estimate it. The default is 1."`
	ReadNoise  level            `placeholder:"R" help:"With photons, the read noise's standard deviation in the picture's units: a number or a map."`
	Background level            `placeholder:"X" help:"Light that is added after the blur: a number or a map."`
	Offset     orAuto[number]   `placeholder:"X" help:"The camera's offset, which is added to every observation: a number, or with photons auto."`
	Gamma      gamma            `placeholder:"CURVE" help:"Work in linear light, for a photograph whose values are encoded: srgb, or a power such as 2.2. 1 says that they are linear."`
	Upsample   count            `placeholder:"N" help:"Each observation is the mean of N×N pixels. The PSF and the sharp picture are on that finer grid."`
}

func (f *sensorFlags) photons() bool { return f.Noise == string(folder.Poisson) }

// Validate is called by the parser.
func (f *sensorFlags) Validate() error {
	switch {
	case f.Upsample > forward.MostBin:
		return fmt.Errorf("--upsample: must be at most %d", forward.MostBin)
	case !f.photons() && (f.Gain.given || f.ReadNoise != level{}):
		return errors.New("--gain and --read-noise belong to photons: add --noise poisson")
	case !f.photons() && f.Offset.auto:
		return errors.New("--offset auto is found from the noise of photons: add --noise poisson, or give a number")
	case f.ReadNoise.auto || f.ReadNoise.number < 0:
		return errors.New("--read-noise: must be zero, a positive number or a map")
	case f.Background.auto:
		return errors.New("--background: must be a number or a map, as it cannot be estimated")
	}
	return nil
}

// modelFlags give the noise and the prior.
type modelFlags struct {
	Sigma    level         `placeholder:"X" help:"The noise's standard deviation in the picture's units: a number, a map, or auto (the default)."`
	Prior    *folder.Prior `enum:"tv,adaptive" placeholder:"tv|adaptive" help:"adaptive: weights that follow the picture, which is usually better, and the default with --positive, photons or --gamma. tv: one weight, otherwise the default."`
	Weights  string        `placeholder:"DIR" help:"Take the prior, and sigma or the gain unless that is given, from an earlier run."`
	Alpha    level         `placeholder:"X" help:"The weight of total variation: a number, a map, or auto (the default if no weight is given)."`
	Beta     level         `placeholder:"X" help:"The weight of the second differences: a number or a map."`
	L1       level         `name:"l1" placeholder:"X" help:"The weight of the pixels' absolute values: a number or a map."`
	Positive *bool         `negatable:"" help:"Keep every pixel from zero up. Photons imply it, and it is the default with --gamma."`
	Aspect   positive      `placeholder:"X" help:"With --volume, the planes' spacing over that of the results' pixels. The default comes from the file, or is 1."`
	sensorFlags
	ExactPSF bool `name:"exact-psf" help:"Do not let an automatic sigma allow for an error in the PSF."`

	KeepOutliers bool `xor:"outliers" help:"Keep hot pixels, cosmic rays and dead columns, which an automatic sigma treats as missing."`
	DropOutliers bool `xor:"outliers" help:"Treat them as missing even though sigma is given."`
}

// A levelFlag is a level with the places in a job that it fills.
type levelFlag struct {
	level
	name   folder.MapName
	target *float64
}

func (f *modelFlags) weights(spec *job.Spec) []levelFlag {
	return []levelFlag{
		{f.Alpha, folder.AlphaMap, &spec.Alpha},
		{f.Beta, folder.BetaMap, &spec.Beta},
		{f.L1, folder.L1Map, &spec.L1},
	}
}

// files returns those that maps are read from.
func (f *modelFlags) files() (paths []string) {
	for _, l := range f.levels(new(job.Spec)) {
		paths = append(paths, l.file)
	}
	return paths
}

func (f *modelFlags) levels(spec *job.Spec) []levelFlag {
	return append(f.weights(spec), levelFlag{f.Sigma, folder.SigmaMap, &spec.Sigma},
		levelFlag{f.ReadNoise, folder.ReadNoiseMap, &spec.ReadNoise}, levelFlag{f.Background, folder.BackgroundMap, &spec.Background})
}

// fill sets all that needs no file.
func (f *modelFlags) fill(spec *job.Spec) error {
	if f.Sigma.isNumber && f.Sigma.number <= 0 {
		return usagef("--sigma: must be a positive number or auto, or a map, not %g", f.Sigma.number)
	}
	if spec.Positive = f.positive(); f.photons() {
		if !spec.Positive {
			return usagef("--no-positive: no light below zero can make photons")
		}
		if f.Sigma != (level{}) {
			return usagef("--sigma: photons make their own noise, so give --read-noise for the rest")
		}
		spec.Law, spec.Gain = folder.Poisson, cmp.Or(float64(f.Gain.value), 1)
	}
	if err := checkWeights(f.weights(spec)); err != nil {
		return err
	}
	var err error
	if spec.Prior, err = f.prior(); err != nil {
		return err
	}
	spec.Offset, spec.Upsample, spec.ExactPSF = float64(f.Offset.value), int(f.Upsample), f.ExactPSF
	for _, l := range f.levels(spec) {
		if *l.target = l.number; l.file != "" {
			spec.Maps = append(spec.Maps, folder.Map{Name: l.name, File: strings.ToValidUTF8(l.file, "\ufffd")})
		}
	}
	return nil
}

// positive is the default for a photograph's light, where a little below zero would show as black specks.
func (f *modelFlags) positive() bool {
	if f.Positive != nil {
		return *f.Positive
	}
	return f.photons() || folder.Gamma(f.Gamma).Bends()
}

// prior returns the kind that the flags ask for, if they agree on one.
func (f *modelFlags) prior() (folder.Prior, error) {
	kind, weighted := folder.TV, false
	for _, w := range f.weights(new(job.Spec)) {
		if w.file != "" || w.number != 0 && w.name != folder.AlphaMap {
			kind = folder.Given
		}
		weighted = weighted || w.level != level{}
		switch given := w.isNumber || w.file != ""; {
		case given && f.Weights != "":
			return "", usagef("--weights and --%s both give the prior: leave one out", w.name)
		case given && f.Prior != nil && *f.Prior != kind:
			return "", usagef("--prior %s and --%s both give the prior: leave one out", *f.Prior, w.name)
		}
	}
	if f.Prior != nil {
		return *f.Prior, nil
	}
	if !weighted && f.positive() {
		return folder.Adaptive, nil
	}
	return kind, nil
}

func checkWeights(weights []levelFlag) error {
	var auto, zero, positive folder.MapName
	for _, w := range weights {
		switch {
		case w.auto && w.name != folder.AlphaMap:
			return usagef("--%s: must be a number or a map, as only alpha can be estimated by itself", w.name)
		case w.auto:
			auto = w.name
		case w.number < 0:
			return usagef("--%s: must be a positive number, zero or a map, not %g", w.name, w.number)
		case w.isNumber && w.number == 0:
			zero = w.name
		case w.isNumber || w.file != "":
			positive = w.name
		}
	}
	switch {
	case auto != "" && positive != "":
		return usagef("--alpha auto cannot be estimated beside --%s: give it a value", positive)
	case zero != "" && positive == "" && auto == "":
		return usagef("--%s: must be a positive number, unless another weight is", zero)
	}
	return nil
}

// readMaps reads those of some part of a picture, or of all if that is empty. follow says which image of a file is a map.
func (f *modelFlags) readMaps(j *job.Job, whole imageio.Shape, part box.Box, follow func(path string) readingFlags) error {
	for _, l := range f.levels(new(job.Spec)) {
		if l.file != "" {
			l.reading = follow(l.file)
			m, err := l.read(l.name, j.MapShape(l.name, whole), j.MapPart(l.name, part))
			if err != nil {
				return err
			}
			j.SetMap(l.name, m)
		}
	}
	return nil
}

// dropsOutliers is for a job as it was read.
func (f *modelFlags) dropsOutliers(j *job.Job) bool {
	return f.DropOutliers || j.SigmaPending() && !f.KeepOutliers
}

// settle completes a job that has been read, as far as that takes neither a seed nor a time limit.
func (f *modelFlags) settle(ctx context.Context, j *job.Job, workers int) error {
	drop := f.dropsOutliers(j)
	if err := j.Linearise(ctx, f.Weights != "", workers); err != nil {
		return err
	}
	if f.Weights != "" {
		earlier, err := f.reuseWeights(j, workers)
		if err != nil {
			return err
		}
		// One picture must give the two runs one posterior.
		drop = f.DropOutliers || !f.KeepOutliers && (earlier.Outliers > 0 || drop && !j.SameProblem(earlier))
	}
	if f.Weights == "" && (f.Gain.auto || f.Offset.auto) {
		unknown := imaging.Unknowns{Gain: f.Gain.auto, Offset: f.Offset.auto, ReadNoise: f.ReadNoise == level{}}
		if err := j.EstimateCamera(ctx, unknown, workers); err != nil {
			return err
		}
	}
	if drop {
		if err := j.DropOutliers(ctx, workers); err != nil {
			return err
		}
	}
	return j.WarnOfPhotons(ctx, workers)
}

func (f *modelFlags) reuseWeights(j *job.Job, workers int) (earlier *job.Job, _ error) {
	earlier, err := job.LoadIfRoom(f.Weights)
	switch {
	case err != nil:
		return nil, fmt.Errorf("--weights: %w", err)
	case earlier.Piece != nil:
		return nil, fmt.Errorf("--weights: %s holds only a piece of a picture: give its numbers instead", f.Weights)
	case earlier.PriorPending() || earlier.SigmaPending():
		return nil, fmt.Errorf("--weights: the run in %s has not estimated them yet: finish it with deblur resume", f.Weights)
	case earlier.Shape() != j.Shape() || earlier.Bin() != j.Bin():
		return nil, fmt.Errorf("--weights: the run in %s is of a picture of another size, or with other colours or upsampling", f.Weights)
	case earlier.Aspect != j.Aspect:
		return nil, usagef("--weights: the run in %s has another aspect: give --aspect %g", f.Weights, earlier.Aspect)
	case earlier.Law != j.Law:
		return nil, usagef("--weights: the run in %s has another law of noise: give the same --noise", f.Weights)
	case earlier.Gamma != j.Gamma:
		return nil, usagef("--weights: the run in %s has another gamma: give the same --gamma", f.Weights)
	case f.Prior != nil && *f.Prior != earlier.Prior:
		return nil, usagef("--weights: the run in %s has not the prior %s: leave --prior out", f.Weights, *f.Prior)
	}
	j.AdoptWeights(earlier)
	j.AdoptCamera(earlier, imaging.Unknowns{
		Gain:      f.Gain.auto || !f.Gain.given,
		Offset:    f.Offset.auto || !f.Offset.given && earlier.OffsetEstimated,
		ReadNoise: f.ReadNoise == level{} && earlier.ReadNoiseEstimated,
	})
	return earlier, j.Afford(folder.ShapeOf(j.Observed), folder.ShapeOf(j.Kernel), workers) // now with the maps
}

// read returns a level's map, which is grey or has the shape's channels. A flat one serves every plane.
func (l level) read(name folder.MapName, want imageio.Shape, part box.Box) (*imageio.Image, error) {
	m, refusal, err := l.reading.asVolume(want.Planes > 1).readBeside(l.file, part, func(s imageio.Shape) error {
		if s.Rows != want.Rows || s.Cols != want.Cols || s.Planes > 1 && s.Planes != want.Planes {
			return fmt.Errorf("it is %s, and must be %s", folder.SizeText(s), folder.SizeText(want))
		}
		return nil
	})
	if m != nil && want.Channels == 1 && !part.Empty() && isGrey(m) { // as reading it whole would have found
		m.Channels = m.Channels[:1]
	}
	if m != nil && len(m.Channels) > want.Channels {
		refusal = errors.New("it is in colour, and the picture is grey")
	}
	switch {
	case refusal != nil:
		return nil, fmt.Errorf("the map of %s, %s: %w", name, l.file, refusal)
	case errors.Is(err, fs.ErrNotExist):
		return nil, usagef("--%s: must be a positive number or a map, and %s is not a file", name, l.file)
	case err != nil:
		return nil, fmt.Errorf("the map of %s must be one plain image, such as a .npy or 'FILE[NAME]': %w", name, err)
	}
	if !part.Empty() {
		want.Planes = part.Dz()
	}
	return inEveryPlane(m, want.Planes), nil
}
