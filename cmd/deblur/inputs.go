package main

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"example.com/carom/blur"
	"example.com/carom/cmd/deblur/internal/diagnose"
	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/cmd/deblur/internal/job"
	"example.com/carom/imageio"
	"example.com/carom/internal/fits"
	"example.com/carom/internal/numeric/box"
)

// problemFlags say what the posterior is.
type problemFlags struct {
	Input string `arg:"" help:"The blurred picture: PNG, JPEG, TIFF, FITS, .npy or a matrix as text."`
	blurFlags
	SharpenPSF bool `name:"sharpen-psf" help:"Narrow the PSF a little, to allow for stars or beads that lie between the pixels' centres. Their fluxes are otherwise too high."`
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

// load completes a job from the files.
func (f *problemFlags) load(ctx context.Context, spec job.Spec, workers int) (*job.Job, error) {
	s, err := f.source(spec)
	if err != nil {
		return nil, err
	}
	j, hidden, err := s.read(box.Box{}, func(shape imageio.Shape) error { return s.spec.Afford(shape, s.psfShape(), workers) })
	if err != nil {
		return nil, err
	}
	rows, cols := j.Observed.Dims()
	if err := f.judgeMask(j, hidden, rows*cols); err != nil {
		return nil, err
	}
	return j, f.settle(ctx, j, workers)
}

func (f *problemFlags) source(spec job.Spec) (*source, error) {
	if err := f.MaskReading.needFile("--mask-", "--mask"); err != nil && f.Mask == "" {
		return nil, err
	}
	if f.InvertMask && f.Mask == "" {
		return nil, usagef("--invert-mask needs --mask")
	}
	if err := f.fill(&spec); err != nil {
		return nil, err
	}
	f.PSFReading = f.Reading.forPSF(f.PSFReading, f.Input, f.PSF)
	set, err := f.readPSF(sampling{path: f.Input, volume: f.Volume, upsample: spec.Bin()})
	if err != nil {
		return nil, err
	}
	if spec.SharpenedPSF = f.SharpenPSF; f.SharpenPSF {
		if err := set.sharpen(); err != nil {
			return nil, err
		}
	}
	spec.PSFNotes, spec.Warnings = set.notes, set.doubts
	spec.Input = strings.ToValidUTF8(f.Input, "\ufffd") // they are only shown, in files of UTF-8
	spec.PSF = strings.ToValidUTF8(f.PSF, "\ufffd")
	spec.Boundary = f.Boundary
	return &source{problemFlags: f, spec: spec, psfs: set.psfs}, nil
}

func (s *source) psfShape() imageio.Shape { return folder.ShapeOf(kernelFor(1, s.psfs)) }

// read returns the job for a part of the picture, or for all if that is empty, and how many of its pixels the mask hides.
func (s *source) read(part box.Box, admit func(imageio.Shape) error) (_ *job.Job, hidden int, _ error) {
	f, spec, reading := s.problemFlags, s.spec, s.Reading.asVolume(s.Volume)
	reading.part = part
	observed, err := readImage(f.Input, "--page", reading, func(shape imageio.Shape) error { return cmp.Or(f.checkPlanes(shape), admit(shape)) })
	if err != nil {
		return nil, 0, err
	}
	whole := cmp.Or(s.whole, folder.ShapeOf(observed))
	observed.Channels = observed.Channels[:whole.Channels]
	observed.Metadata.Voxel = f.Voxel.over(observed.Metadata.Voxel)
	if err := f.setVolume(&spec, observed.Planes, observed.Metadata.Voxel); err != nil {
		return nil, 0, err
	}
	if hidden, err = f.applyMask(observed, whole, part); err != nil {
		return nil, 0, err
	}
	f.hideValues(observed)
	doubts := append(slices.Clone(spec.Warnings), diagnose.Border(observed), f.Gamma.doubt(observed))
	doubts = append(doubts, reading.colourDoubt(observed, f.Input))
	if fits.Header(observed.Metadata.Cards).HasDistortionTables() && slices.Contains(spec.Extensions, ".fits") {
		doubts = append(doubts, "the results' WCS lacks the input's tables of distortion, which lie in other extensions: "+
			"for the finest astrometry, use the input's")
	}
	if spec.Gamma, err = f.Gamma.of(observed); err != nil {
		return nil, 0, err
	}
	spec.Warnings = slices.DeleteFunc(doubts, func(doubt string) bool { return doubt == "" })
	j := &job.Job{Spec: spec, Observed: observed, Kernel: kernelFor(len(observed.Channels), s.psfs)}
	follow := func(path string) readingFlags { return f.Reading.forCompanion(readingFlags{}, f.Input, path) }
	return j, hidden, f.readMaps(j, whole, part, follow)
}
