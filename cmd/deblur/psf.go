package main

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"example.com/carom/blur"
	"example.com/carom/imageio"
	"example.com/carom/internal/estimate/psf"
	"example.com/carom/internal/footprint"
	"example.com/carom/internal/picture"
)

// blurFlags say how a picture is blurred.
type blurFlags struct {
	PSF        string        `name:"psf" required:"" placeholder:"PSF" help:"The blur: box:N, gaussian:SD or gaussian:[Z,]Y,X, disk:RADIUS, motion:LENGTH,DEGREES, moffat:FWHM,BETA[,SIZE], airy:RADIUS[,SIZE], widefield:NA,NM,INDEX, confocal:NA,NM,INDEX[,PINHOLE[,EXCITATION]], or a file."`
	Volume     bool          `help:"The input's pages are the planes of one 3-D picture, and the PSF is 3-D too."`
	PSFSize    psfSize       `name:"psf-size" placeholder:"[PLANES,]SIDE" help:"The odd size of a widefield or confocal PSF."`
	CleanPSF   bool          `name:"clean-psf" help:"Take the pedestal off a bead, a star or a trail of shake, centre it and crop its noise."`
	PSFAsIs    bool          `name:"psf-as-is" help:"Do not resample or turn a PSF whose file states another pixel size or order of rows than the picture's."`
	Voxel      voxel         `placeholder:"[Z,]Y,X" help:"The picture's pixel or voxel size in µm, if its file states none or a wrong one. One number is a square pixel."`
	Boundary   blur.Boundary `default:"free" help:"What lies outside the frame: free (unknown) or periodic."`
	Reading    readingFlags  `embed:"" group:"Files that leave a doubt" set:"of="`
	PSFReading readingFlags  `embed:"" group:"Files that leave a doubt" set:"of= for the PSF" prefix:"psf-"`
}

// A sampling is what the PSF needs to know of the picture that it blurs.
type sampling struct {
	path     string
	volume   bool
	upsample int // how much finer than the file the PSF is
}

func (f *blurFlags) readPSF(input sampling) (*psf.Set, error) {
	parsed, err := blur.Parse(f.PSF)
	microscope, opticsErr := parseMicroscope(f.PSF)
	named, optical := !errors.Is(err, blur.ErrUnknownName), !errors.Is(opticsErr, blur.ErrUnknownName)
	switch {
	case f.PSFSize != psfSize{} && !optical:
		return nil, usagef("--psf-size needs a widefield or confocal --psf")
	case !named && !optical:
		return f.readMeasured(input)
	case f.CleanPSF || f.PSFAsIs:
		return nil, usagef("--clean-psf and --psf-as-is need a --psf that is a file")
	case optical:
		err = opticsErr
	}
	if err != nil {
		return nil, usagef("--psf: %w", err)
	}
	if err := f.PSFReading.needFile("--psf-", "a --psf that is a file"); err != nil {
		return nil, err
	}
	if optical {
		return f.computePSF(microscope, input)
	}
	if planes, _, _ := parsed.Size(); planes > 1 && !input.volume {
		return nil, usagef("--psf %s has %d planes: add --volume, or give a PSF of one plane", f.PSF, planes)
	}
	return &psf.Set{PSFs: []*blur.PSF{parsed}}, nil
}

// readMeasured takes the PSF from a file.
func (f *blurFlags) readMeasured(input sampling) (*psf.Set, error) {
	m, err := readImage(f.PSF, "--psf-page", f.PSFReading.asVolume(input.volume), func(s imageio.Shape) error {
		if max(s.Planes, s.Rows, s.Cols) > blur.MaxSide {
			return fmt.Errorf("it is %s, and the limit for a PSF is %d a side: crop it", picture.SizeText(s), blur.MaxSide)
		}
		return affordValues(s, footprint.Reading, 0)
	})
	if errors.Is(err, fs.ErrNotExist) {
		if err = fmt.Errorf("--psf: %s is not a file, and %w, nor a widefield or confocal PSF", f.PSF, blur.ErrUnknownName); strings.LastIndex(f.PSF, ":") > 1 && !strings.HasSuffix(f.PSF, "]") {
			err = usageError{err} // it has the form of a name, and not of a path or a drive
		}
	}
	if err != nil {
		return nil, err
	}
	measured := psf.Measured{Image: m, Path: f.PSF, Clean: f.CleanPSF, Volume: input.volume}
	if !f.PSFAsIs {
		grid, err := f.resultGrid(input)
		if err != nil {
			return nil, err
		}
		measured.Target = &psf.Target{Path: input.path, Metadata: grid.Metadata, Upsample: max(1, input.upsample)}
	}
	return measured.Prepare()
}
