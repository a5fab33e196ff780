package main

import (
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
	"example.com/carom/imageio"
)

// readMeasured takes the PSF from a file.
func (f *blurFlags) readMeasured(picture sampling) (*psfSet, error) {
	m, err := readImage(f.PSF, "--psf-page", f.PSFReading.asVolume(picture.volume), func(s imageio.Shape) error {
		if max(s.Planes, s.Rows, s.Cols) > blur.MaxSide {
			return fmt.Errorf("it is %s, and the limit for a PSF is %d a side: crop it", folder.SizeText(s), blur.MaxSide)
		}
		return affordValues(s, readingBytes, 0)
	})
	if errors.Is(err, fs.ErrNotExist) {
		if err = fmt.Errorf("--psf: %s is not a file, and %w, nor a widefield or confocal PSF", f.PSF, blur.ErrUnknownName); strings.LastIndex(f.PSF, ":") > 1 && !strings.HasSuffix(f.PSF, "]") {
			err = usageError{err} // it has the form of a name, and not of a path or a drive
		}
	}
	if err != nil {
		return nil, err
	}
	set, planes := new(psfSet), max(1, m.Planes)
	for _, channel := range m.Channels {
		if err := set.add(channel, planes, f.CleanPSF); err != nil {
			return nil, fmt.Errorf("%s: %w", f.PSF, err)
		}
	}
	if picture.volume && planes == 1 {
		set.doubts = append(set.doubts, "the PSF has one plane, so no light is taken to pass between the volume's planes")
	}
	set.doubts = slices.Compact(set.doubts)
	if m.Metadata.Voxel.Width == 0 || f.PSFAsIs {
		return set, nil
	}
	grid, err := f.resultGrid(picture)
	if err == nil {
		err = set.resample(m.Metadata.Voxel, grid.Metadata.Voxel, planes > 1)
	}
	return set, err
}

// add takes one colour's weights.
func (s *psfSet) add(weights mat.Matrix, planes int, clean bool) error {
	if !clean {
		psf, err := blur.NewVolumePSF(weights, planes)
		if err == nil {
			s.psfs, s.doubts = append(s.psfs, psf.Trim()), append(s.doubts, diagnose.PSF(psf)...)
		}
		return err
	}
	psf, c, err := blur.Clean(weights, planes)
	if err != nil {
		return err
	}
	centre := fmt.Sprintf("row %.2f, column %.2f", c.Centre[1], c.Centre[2])
	if planes > 1 {
		centre = fmt.Sprintf("plane %.2f, %s", c.Centre[0], centre)
	}
	s.psfs = append(s.psfs, psf)
	s.notes = append(s.notes, fmt.Sprintf("The PSF lost a pedestal of %.5g and noise of %.2g, was centred on %s (from 0), and is now %s.",
		c.Pedestal, c.Noise, centre, psfText(psf)))
	if c.Stray > 0.02 {
		s.doubts = append(s.doubts, fmt.Sprintf("%.0f%% of the light in the PSF's file lies apart from the brightest bead, and was dropped: "+
			"if it belongs to the PSF, do without --clean-psf", 100*c.Stray))
	}
	return nil
}

// resample takes the PSFs from the voxel that their file states to the results', if the two are known to differ.
func (s *psfSet) resample(from, to imageio.Voxel, deep bool) error {
	const tolerance, mostScale = 0.01, 64
	from = from.In(to.Unit)
	scales, differ := [3]float64{1, 1, 1}, false
	for axis, scale := range [3]float64{to.Depth / from.Depth, to.Height / from.Height, to.Width / from.Width} {
		if known := scale > 0 && !math.IsInf(scale, 1); known && math.Abs(scale-1) > tolerance && (deep || axis > 0) {
			scales[axis], differ = scale, true
		}
	}
	if !differ {
		return nil
	}
	const asIs = "add --psf-as-is if a file is wrong"
	sizes := fmt.Sprintf("the PSF's file states pixels of %s, and the results' are %s", voxelText(from, deep), voxelText(to, deep))
	if slices.Max(scales[:]) > mostScale || slices.Min(scales[:]) < 1.0/mostScale {
		return fmt.Errorf("%s, which is too far to resample: %s", sizes, asIs)
	}
	for c, psf := range s.psfs {
		var err error
		if s.psfs[c], err = psf.Resample(scales[0], scales[1], scales[2]); err != nil {
			return fmt.Errorf("%s, but %w: give a finer PSF, or %s", sizes, err, asIs)
		}
	}
	s.doubts = append(s.doubts, fmt.Sprintf("%s, so it was resampled to %s: %s", sizes, psfText(s.psfs[0]), asIs))
	return nil
}
