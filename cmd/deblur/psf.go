package main

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/cmd/deblur/internal/diagnose"
	"example.com/carom/imageio"
)

// blurFlags say how a picture is blurred.
type blurFlags struct {
	PSF        string        `name:"psf" required:"" placeholder:"PSF" help:"The blur: box:N, gaussian:SD, disk:RADIUS, motion:LENGTH,DEGREES, moffat:FWHM,BETA[,SIZE], airy:RADIUS[,SIZE], or a file."`
	Boundary   blur.Boundary `default:"free" help:"What lies outside the frame: free (unknown) or periodic."`
	Reading    readingFlags  `embed:"" group:"Files that leave a doubt" set:"of="`
	PSFReading readingFlags  `embed:"" group:"Files that leave a doubt" set:"of= for the PSF" prefix:"psf-"`
}

// A sampling is what the PSF needs to know of the picture that it blurs.
type sampling struct {
	volume bool
}

// readPSF returns one PSF, or one for each colour, and any doubts about them.
func (f *blurFlags) readPSF(picture sampling) (psfs []*blur.PSF, doubts []string, _ error) {
	psf, err := blur.Parse(f.PSF)
	if err == nil {
		if planes, _, _ := psf.Size(); planes > 1 && !picture.volume {
			return nil, nil, usagef("--psf %s has %d planes: add --volume, or give a PSF of one plane", f.PSF, planes)
		}
		return []*blur.PSF{psf}, nil, f.PSFReading.needFile("--psf-", "a --psf that is a file")
	}
	if !errors.Is(err, blur.ErrUnknownName) {
		return nil, nil, usagef("--psf: %w", err)
	}
	m, err := readImage(f.PSF, "--psf-page", f.PSFReading, func(s imageio.Shape) error {
		if max(s.Rows, s.Cols) > blur.MaxSide {
			return fmt.Errorf("it is %d×%d, and the limit for a PSF is %d a side: crop it", s.Rows, s.Cols, blur.MaxSide)
		}
		return nil
	})
	if errors.Is(err, fs.ErrNotExist) {
		if err = fmt.Errorf("--psf: %s is not a file, and %w", f.PSF, blur.ErrUnknownName); strings.LastIndex(f.PSF, ":") > 1 {
			err = usageError{err} // it has the form of a name, and not of a path or a drive
		}
	}
	if err != nil {
		return nil, nil, err
	}
	for _, channel := range m.Channels {
		if psf, err = blur.NewPSF(channel); err != nil {
			return nil, nil, fmt.Errorf("%s: %w", f.PSF, err)
		}
		psfs, doubts = append(psfs, psf.Trim()), append(doubts, diagnose.PSF(psf)...)
	}
	return psfs, slices.Compact(doubts), nil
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
