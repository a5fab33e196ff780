package main

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/cmd/deblur/internal/subpixel"
	"example.com/carom/imageio"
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

// A psfSet is one PSF, or one for each colour.
type psfSet struct {
	psfs []*blur.PSF
	// Doubts are warnings, and notes say what was done as asked.
	doubts, notes []string
}

func (f *blurFlags) readPSF(picture sampling) (*psfSet, error) {
	psf, err := blur.Parse(f.PSF)
	microscope, opticsErr := parseMicroscope(f.PSF)
	named, optical := !errors.Is(err, blur.ErrUnknownName), !errors.Is(opticsErr, blur.ErrUnknownName)
	switch {
	case f.PSFSize != psfSize{} && !optical:
		return nil, usagef("--psf-size needs a widefield or confocal --psf")
	case !named && !optical:
		return f.readMeasured(picture)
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
		return f.computePSF(microscope, picture)
	}
	if planes, _, _ := psf.Size(); planes > 1 && !picture.volume {
		return nil, usagef("--psf %s has %d planes: add --volume, or give a PSF of one plane", f.PSF, planes)
	}
	return &psfSet{psfs: []*blur.PSF{psf}}, nil
}

func (s *psfSet) sharpen() (err error) {
	for c, psf := range s.psfs {
		if s.psfs[c], err = subpixel.Sharpen(psf); err != nil {
			return fmt.Errorf("--sharpen-psf: %w", err)
		}
	}
	s.notes = append(s.notes, "The PSF was sharpened, for point sources that lie between the pixels' centres.")
	return nil
}

func psfText(psf *blur.PSF) string {
	planes, rows, cols := psf.Size()
	return folder.SizeText(imageio.Shape{Planes: planes, Rows: rows, Cols: cols})
}

// kernelFor lays PSFs out at one size, with their centres together. For a grey picture, it takes their mean.
func kernelFor(channels int, psfs []*blur.PSF) *imageio.Image {
	var planes, rows, cols int
	for _, psf := range psfs {
		depth, height, width := psf.Size()
		planes, rows, cols = max(planes, depth), max(rows, height), max(cols, width)
	}
	kernel := new(imageio.Image)
	if planes > 1 {
		kernel.Planes = planes
	}
	for c, psf := range psfs {
		if c < channels {
			kernel.Channels = append(kernel.Channels, mat.NewDense(planes*rows, cols, nil))
		}
		depth, height, width := psf.Size()
		front, top, left := planes/2-depth/2, rows/2-height/2, cols/2-width/2
		for line := range depth * height {
			place := kernel.Channels[c%channels].RawRowView((front+line/height)*rows + top + line%height)
			floats.Add(place[left:][:width], mat.Row(nil, line, psf))
		}
	}
	return kernel
}
