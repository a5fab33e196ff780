package main

import (
	"errors"
	"fmt"
	"io/fs"
	"math"

	"example.com/carom/blur"
	"example.com/carom/imageio"
	"example.com/carom/imaging"
)

// blurFlags say how a picture is blurred.
type blurFlags struct {
	PSF      string        `name:"psf" required:"" placeholder:"PSF" help:"The blur: box:N, gaussian:SD, disk:RADIUS, motion:LENGTH,DEGREES, or a file."`
	Boundary blur.Boundary `default:"free" help:"What lies outside the frame: free (unknown) or periodic."`
}

func (f *blurFlags) readPSF() (*blur.PSF, error) {
	psf, err := blur.Parse(f.PSF)
	if err == nil {
		return psf, nil
	}
	if !errors.Is(err, blur.ErrUnknownName) {
		return nil, usageError{fmt.Errorf("--psf: %w", err)}
	}
	m, err := imageio.Read(f.PSF, imageio.Options{})
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("--psf: %s is not a file, and %w", f.PSF, blur.ErrUnknownName)
	}
	if err != nil {
		return nil, err
	}
	if psf, err = blur.NewPSF(m.Channels[0]); err != nil {
		return nil, fmt.Errorf("%s: %w", f.PSF, err)
	}
	return psf, nil
}

// problemFlags say what the posterior is.
type problemFlags struct {
	Input string `arg:"" help:"The blurred picture."`
	blurFlags
	Sigma float64 `required:"" help:"The noise's standard deviation, in the picture's units."`
	Alpha float64 `required:"" help:"The weight of the total variation prior."`
}

func (f *problemFlags) check() error {
	return errors.Join(positive("--sigma", f.Sigma), positive("--alpha", f.Alpha))
}

func positive(flag string, value float64) error {
	if !(value > 0) || math.IsInf(value, 1) {
		return fmt.Errorf("%s must be a positive number, not %v", flag, value)
	}
	return nil
}

func (f *problemFlags) load() (*imageio.Image, *imaging.Posterior, error) {
	psf, err := f.readPSF()
	if err != nil {
		return nil, nil, err
	}
	observed, err := imageio.Read(f.Input, imageio.Options{})
	if err != nil {
		return nil, nil, err
	}
	if len(observed.Channels) > 1 {
		return nil, nil, fmt.Errorf("%s is in colour: convert it to grey", f.Input)
	}
	posterior, err := imaging.New(imaging.Problem{Observed: observed.Channels[0], PSF: psf, Boundary: f.Boundary, Sigma: f.Sigma, Alpha: f.Alpha})
	return observed, posterior, err
}
