package main

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"example.com/carom/blur"
	"example.com/carom/cmd/deblur/internal/job"
	"example.com/carom/imageio"
	"example.com/carom/internal/fitsheader"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/picture"
	"example.com/carom/restore"
)

// problemFlags say what the posterior is.
type problemFlags struct {
	Input string `arg:"" help:"The blurred picture: PNG, JPEG, TIFF, FITS, .npy or a matrix as text."`
	blurFlags
	SharpenPSF bool `name:"sharpen-psf" help:"Narrow the PSF a little, to allow for stars or beads that lie between the pixels' centres. Their fluxes are otherwise too high."`
	Rim        rim  `placeholder:"[PLANES,]N" help:"How far a free boundary's unknown pixels reach beyond the frame: a number, whole for as far as the PSF, or auto, which limits only a large rim. That is the default, unless the weights are given."`
	modelFlags
	Mask        string       `placeholder:"FILE" help:"An image in which zero marks a missing observation."`
	InvertMask  bool         `help:"Zero in the mask marks a good observation instead, as in a data-quality plane."`
	MaskReading readingFlags `embed:"" group:"Files that leave a doubt" set:"of= for the mask" prefix:"mask-"`
	Saturation  *float64     `placeholder:"LEVEL" help:"Treat values of this level and above as missing, such as 255."`
	Missing     *float64     `placeholder:"VALUE" help:"Treat pixels of just this value as missing, such as the 0 of a filled border."`
}

// inputs returns the files that the problem is read from.
func (f *problemFlags) inputs() []string { return append(f.files(), f.Input, f.PSF, f.Mask) }

// A source is a problem whose PSF has been read, and whose picture has not.
type source struct {
	*problemFlags
	spec job.Spec
	psfs []*blur.PSF
	// whole is the picture's shape, if it is to be read in parts.
	whole imageio.Shape
}

func (f *problemFlags) source(spec job.Spec) (*source, error) {
	if err := f.MaskReading.needFile("--mask-", "--mask"); err != nil && f.Mask == "" {
		return nil, err
	}
	if f.InvertMask && f.Mask == "" {
		return nil, usagef("--invert-mask needs --mask")
	}
	if f.Rim != (rim{}) && f.Boundary != blur.Free {
		return nil, usagef("--rim needs --boundary free")
	}
	if err := f.fill(&spec); err != nil {
		return nil, err
	}
	f.PSFReading = f.Reading.forPSF(f.PSFReading, f.Input, f.PSF)
	set, err := f.readPSF(sampling{path: f.Input, volume: f.Volume, upsample: spec.Bin()})
	if err != nil {
		return nil, err
	}
	if spec.SharpenPSF, spec.PSFNotes = f.SharpenPSF, set.Notes; f.SharpenPSF {
		spec.PSFNotes = append(spec.PSFNotes, "The PSF was sharpened, for point sources that lie between the pixels' centres.")
	}
	spec.Warn(set.Doubts...)
	spec.Input = strings.ToValidUTF8(f.Input, "\ufffd") // they are only shown, in files of UTF-8
	spec.PSF = strings.ToValidUTF8(f.PSF, "\ufffd")
	spec.Boundary = f.Boundary
	return &source{problemFlags: f, spec: spec, psfs: set.PSFs}, nil
}

func (s *source) psfShape() imageio.Shape { return picture.ShapeOf(picture.Kernel(1, s.psfs)) }

// A request is a problem as it was read, and what is asked of it.
type request struct {
	spec    job.Spec
	problem restore.Problem
	// hidden counts the pixels that the mask hides.
	hidden int
}

// read completes a request from the files.
func (f *problemFlags) read(spec job.Spec, workers int) (*request, error) {
	s, err := f.source(spec)
	if err != nil {
		return nil, err
	}
	r, err := s.readPart(box.Box{}, func(shape imageio.Shape) error { return s.spec.Afford(shape, s.psfShape(), workers) })
	if err != nil {
		return nil, err
	}
	rows, cols := r.problem.Observed.Dims()
	if err := f.judgeMask(&r.spec, r.hidden, rows*cols); err != nil || f.Weights == "" {
		return r, err
	}
	return r, f.reuseWeights(r, s.psfShape(), workers)
}

// readPart reads a part of the picture, or all if that is empty.
func (s *source) readPart(part box.Box, admit func(imageio.Shape) error) (*request, error) {
	f, r, reading := s.problemFlags, &request{spec: s.spec}, s.Reading.asVolume(s.Volume)
	reading.part = part
	observed, err := readImage(f.Input, "--page", reading, func(shape imageio.Shape) error {
		s.chooseRim(cmp.Or(s.whole, shape))
		r.spec.Rim = s.spec.Rim
		return cmp.Or(f.checkPlanes(shape), admit(shape))
	})
	if err != nil {
		return nil, err
	}
	whole := cmp.Or(s.whole, picture.ShapeOf(observed))
	observed.Channels = observed.Channels[:whole.Channels]
	observed.Metadata.Voxel = f.Voxel.over(observed.Metadata.Voxel)
	if err := f.setVolume(&r.spec, observed.Planes, observed.Metadata.Voxel); err != nil {
		return nil, err
	}
	if r.hidden, err = f.applyMask(observed, whole, part); err != nil {
		return nil, err
	}
	f.hideValues(observed)
	r.spec.Warn(reading.colourDoubt(observed, f.Input))
	if fitsheader.Header(observed.Metadata.Cards).HasDistortionTables() && slices.Contains(r.spec.Extensions, ".fits") {
		r.spec.Warn("the results' WCS lacks the input's tables of distortion, which lie in other extensions: for the finest astrometry, use the input's")
	}
	if _, err := f.Gamma.of(observed); err != nil {
		return nil, err
	}
	r.problem = f.problem(r.spec.Model)
	r.problem.Observed, r.problem.PSF = observed, s.psfs
	return r, f.readMaps(r, whole, part)
}

// calibrated is a request on its way to a folder.
type calibrated struct {
	spec *job.Spec
	fit  *restore.Fit
}

func (r *request) calibrate(ctx context.Context, workers int) (calibrated, error) {
	spec := r.spec
	fit, err := restore.Calibrate(ctx, r.problem, workers)
	if err == nil {
		spec.Take(fit)
	}
	return calibrated{&spec, fit}, spec.Explain(err)
}
