package main

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/cmd/deblur/internal/diagnose"
	"example.com/carom/imageio"
	"example.com/carom/internal/picture"
)

// readMeasured takes the PSF from a file.
func (f *blurFlags) readMeasured(input sampling) (*psfSet, error) {
	m, err := readImage(f.PSF, "--psf-page", f.PSFReading.asVolume(input.volume), func(s imageio.Shape) error {
		if max(s.Planes, s.Rows, s.Cols) > blur.MaxSide {
			return fmt.Errorf("it is %s, and the limit for a PSF is %d a side: crop it", picture.SizeText(s), blur.MaxSide)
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
	var grid imageio.Header
	set, planes := new(psfSet), max(1, m.Planes)
	if !f.PSFAsIs {
		if grid, err = f.resultGrid(input); err != nil {
			return nil, err
		}
		set.doubts = append(set.doubts, turn(m, f.PSF, grid.Metadata, input.path))
	}
	for _, channel := range m.Channels {
		if err := set.add(channel, planes, f.CleanPSF); err != nil {
			return nil, fmt.Errorf("%s: %w", f.PSF, err)
		}
	}
	if input.volume && planes == 1 {
		set.doubts = append(set.doubts, "the PSF has one plane, so no light is taken to pass between the volume's planes")
	}
	stored := slices.Clone(set.psfs)
	if !f.PSFAsIs {
		if err := set.matchGrid(m.Metadata, grid.Metadata, max(1, input.upsample), planes > 1); err != nil {
			return nil, err
		}
	}
	for c, psf := range set.psfs {
		set.doubts = append(set.doubts, diagnose.Axes(stored[c]))
		if !f.CleanPSF {
			set.doubts = append(set.doubts, diagnose.PSF(stored[c], psf)...)
		}
		set.psfs[c] = psf.Trim()
	}
	set.doubts = distinct(set.doubts)
	return set, nil
}

// distinct leaves out doubts that are empty, and those that another colour has raised.
func distinct(doubts []string) (kept []string) {
	for _, doubt := range doubts {
		if doubt != "" && !slices.Contains(kept, doubt) {
			kept = append(kept, doubt)
		}
	}
	return kept
}

// add takes one colour's weights.
func (s *psfSet) add(weights mat.Matrix, planes int, clean bool) error {
	if !clean {
		psf, err := blur.NewVolumePSF(weights, planes)
		s.psfs = append(s.psfs, psf)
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
