package main

import (
	"cmp"
	"slices"
	"strings"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/cmd/deblur/internal/job"
	"example.com/carom/imaging"
	"example.com/carom/restore"
)

// modelFlags give the noise and the prior.
type modelFlags struct {
	Sigma           level          `placeholder:"X" help:"The noise's standard deviation in the picture's units: a number, a map, or auto (the default)."`
	Variance        mapFile        `placeholder:"MAP" help:"The noise's variances, in place of --sigma."`
	InverseVariance mapFile        `placeholder:"MAP" help:"Their inverses, as in a weight map. In a map of any of the three, NaN or zero marks a missing observation."`
	Prior           *restore.Prior `enum:"tv,adaptive" placeholder:"tv|adaptive" help:"adaptive: weights that follow the picture, which is usually better, and the default with --positive, photons or --gamma. tv: one weight, otherwise the default."`
	Weights         string         `placeholder:"DIR" help:"Take the prior, and sigma or the gain unless that is given, from an earlier run."`
	Alpha           level          `placeholder:"X" help:"The weight of total variation: a number, a map, or auto (the default if no weight is given)."`
	Beta            level          `placeholder:"X" help:"The weight of the second differences: a number or a map."`
	L1              level          `name:"l1" placeholder:"X" help:"The weight of the pixels' absolute values: a number or a map."`
	Positive        *bool          `negatable:"" help:"Keep every pixel from zero up. Photons imply it, and it is the default with --gamma."`
	Aspect          positive       `placeholder:"X" help:"With --volume, the planes' spacing over that of the results' pixels. The default comes from the file, or is 1."`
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
	return append(f.weights(spec), levelFlag{f.Sigma, folder.SigmaMap, &spec.Sigma}, levelFlag{f.Exposure.level(), folder.ExposureMap, new(float64)},
		levelFlag{f.Variance.level(), folder.VarianceMap, new(float64)}, levelFlag{f.InverseVariance.level(), folder.InverseVarianceMap, new(float64)},
		levelFlag{f.ReadNoise, folder.ReadNoiseMap, &spec.ReadNoise}, levelFlag{f.Background, folder.BackgroundMap, &spec.Background})
}

// fill sets all that needs no file.
func (f *modelFlags) fill(spec *job.Spec) error {
	if f.Sigma.isNumber && f.Sigma.number <= 0 {
		return usagef("--sigma: must be a positive number or auto, or a map, not %g", f.Sigma.number)
	}
	errorFlags := slices.DeleteFunc([]level{f.Sigma, f.Variance.level(), f.InverseVariance.level()}, func(l level) bool { return l == level{} })
	if len(errorFlags) > 1 {
		return usagef("--sigma, --variance and --inverse-variance each give the noise: use one")
	}
	if spec.Positive = f.positive(); f.photons() {
		if !spec.Positive {
			return usagef("--no-positive: no light below zero can make photons")
		}
		if len(errorFlags) > 0 {
			return usagef("--sigma: photons make their own noise, so give --read-noise for the rest")
		}
		spec.Noise, spec.Gain = restore.Poisson, cmp.Or(float64(f.Gain.value), 1)
	}
	if err := checkWeights(f.weights(spec)); err != nil {
		return err
	}
	var err error
	if spec.Prior, err = f.prior(); err != nil {
		return err
	}
	spec.Offset, spec.Upsample, spec.ExactPSF, spec.Gamma = float64(f.Offset.value), int(f.Upsample), f.ExactPSF, restore.Gamma(f.Gamma)
	for _, l := range f.levels(spec) {
		if *l.target = l.number; l.file != "" {
			m := folder.Map{Name: l.name, File: strings.ToValidUTF8(l.file, "\ufffd")}
			if !slices.Contains(folder.FitMaps, m.Name) {
				m.Name, m.Form = folder.SigmaMap, m.Name
			}
			spec.Maps = append(spec.Maps, m)
		}
	}
	return nil
}

// problem returns one without its arrays.
func (f *modelFlags) problem(m restore.Model) restore.Problem {
	p := restore.Problem{Model: m, Signed: !m.Positive, Unknown: imaging.Unknowns{Gain: f.Gain.auto, Offset: f.Offset.auto, ReadNoise: f.ReadNoise == level{}}}
	p.Positive = f.Positive != nil && m.Positive // restore has the default
	if f.DropOutliers {
		p.Outliers = restore.DropOutliers
	} else if f.KeepOutliers {
		p.Outliers = restore.KeepOutliers
	}
	return p
}

// positive is the default for a photograph's light, where a little below zero would show as black specks.
func (f *modelFlags) positive() bool {
	if f.Positive != nil {
		return *f.Positive
	}
	return f.photons() || f.Gamma.SRGB || f.Gamma.Power > 1
}

// prior returns the kind that the flags ask for, if they agree on one.
func (f *modelFlags) prior() (restore.Prior, error) {
	kind, weighted := restore.TV, false
	for _, w := range f.weights(new(job.Spec)) {
		if w.file != "" || w.number != 0 && w.name != folder.AlphaMap {
			kind = restore.Given
		}
		weighted = weighted || w.level != level{}
		switch given := w.given(); {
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
		return restore.Adaptive, nil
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
		case w.given():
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
