package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/cmd/deblur/internal/diagnose"
	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/cmd/deblur/internal/job"
	"example.com/carom/imageio"
)

// blurFlags say how a picture is blurred.
type blurFlags struct {
	PSF      string        `name:"psf" required:"" placeholder:"PSF" help:"The blur: box:N, gaussian:SD, disk:RADIUS, motion:LENGTH,DEGREES, or a file."`
	Boundary blur.Boundary `default:"free" help:"What lies outside the frame: free (unknown) or periodic."`
	Page     count         `placeholder:"N" help:"The page to take from a stack, counting from 1."`
	PSFPage  count         `name:"psf-page" placeholder:"N" help:"The same, for the PSF."`
}

// readImage names the flag that picks a page, should one be needed.
func readImage(path, pageFlag string, page count, admit func(imageio.Shape) error) (*imageio.Image, error) {
	var refusal error
	m, err := imageio.Read(path, imageio.Options{Page: int(page), Admit: func(s imageio.Shape) error {
		refusal = admit(s)
		return refusal
	}})
	if refusal != nil {
		return nil, fmt.Errorf("%s: %w", path, refusal)
	}
	if stack, ok := errors.AsType[*imageio.StackError](err); ok {
		return nil, fmt.Errorf("%s is a stack of %d images: pick one with %s N", path, stack.Pages, pageFlag)
	}
	return m, err
}

// readPSF returns one PSF, or one for each colour, and any doubts about them.
func (f *blurFlags) readPSF() (psfs []*blur.PSF, doubts []string, _ error) {
	psf, err := blur.Parse(f.PSF)
	if err == nil && f.PSFPage != 0 {
		return nil, nil, usagef("--psf-page needs a --psf that is a file")
	}
	if err == nil {
		return []*blur.PSF{psf}, nil, nil
	}
	if !errors.Is(err, blur.ErrUnknownName) {
		return nil, nil, usagef("--psf: %w", err)
	}
	m, err := readImage(f.PSF, "--psf-page", f.PSFPage, func(s imageio.Shape) error {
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
	var rows, cols int
	for _, psf := range psfs {
		height, width := psf.Dims()
		rows, cols = max(rows, height), max(cols, width)
	}
	kernel := new(imageio.Image)
	for c, psf := range psfs {
		if c < channels {
			kernel.Channels = append(kernel.Channels, mat.NewDense(rows, cols, nil))
		}
		height, width := psf.Dims()
		top, left := rows/2-height/2, cols/2-width/2
		place := kernel.Channels[c%channels].Slice(top, top+height, left, left+width).(*mat.Dense)
		place.Add(place, psf)
	}
	return kernel
}

// problemFlags say what the posterior is.
type problemFlags struct {
	Input string `arg:"" help:"The blurred picture: PNG, JPEG, TIFF, FITS, .npy or a matrix as text."`
	blurFlags
	modelFlags
	Mask       string   `placeholder:"FILE" help:"An image in which zero marks a missing observation."`
	MaskPage   count    `placeholder:"N" help:"The page to take from a stack of masks."`
	Saturation *float64 `placeholder:"LEVEL" help:"Treat values of this level and above as missing, such as 255."`
}

// load completes a job from the files.
func (f *problemFlags) load(ctx context.Context, spec job.Spec, workers int) (*job.Job, error) {
	if f.MaskPage != 0 && f.Mask == "" {
		return nil, usagef("--mask-page needs --mask")
	}
	psfs, doubts, err := f.readPSF()
	if err != nil {
		return nil, err
	}
	spec.Input = f.Input
	spec.PSF = f.PSF
	spec.Boundary = f.Boundary
	spec.Warnings = doubts
	height, width := psfs[0].Dims()
	observed, err := readImage(f.Input, "--page", f.Page, func(s imageio.Shape) error {
		return spec.Afford(s, height, width, workers)
	})
	if err != nil {
		return nil, err
	}
	if err := f.hideMissing(observed); err != nil {
		return nil, err
	}
	j := &job.Job{Spec: spec, Observed: observed, Kernel: kernelFor(len(observed.Channels), psfs)}
	return j, f.modelFlags.apply(ctx, j, workers)
}

// hideMissing makes masked and saturated values NaN.
func (f *problemFlags) hideMissing(observed *imageio.Image) (err error) {
	var mask *imageio.Image
	if shape := folder.ShapeOf(observed); f.Mask != "" {
		mask, err = readImage(f.Mask, "--mask-page", f.MaskPage, func(s imageio.Shape) error {
			if s.Rows*s.Cols > shape.Rows*shape.Cols {
				return fmt.Errorf("it is %d×%d, and a mask must be of the picture's size, %d×%d",
					s.Rows, s.Cols, shape.Rows, shape.Cols)
			}
			return nil
		})
		if err != nil {
			return err
		}
		if rows, cols := mask.Dims(); rows != shape.Rows || cols != shape.Cols {
			return fmt.Errorf("%s is %d×%d, and a mask must be of the picture's size, %d×%d",
				f.Mask, rows, cols, shape.Rows, shape.Cols)
		}
	}
	for _, channel := range observed.Channels {
		channel.Apply(func(i, j int, y float64) float64 {
			keeps := func(m *mat.Dense) bool { return math.Abs(m.At(i, j)) > 0 }
			masked := mask != nil && !slices.ContainsFunc(mask.Channels, keeps)
			if masked || f.Saturation != nil && y >= *f.Saturation {
				return math.NaN()
			}
			return y
		}, channel)
	}
	return nil
}
