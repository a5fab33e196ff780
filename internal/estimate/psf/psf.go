// Package psf makes a measured PSF ready for a picture. It turns, cleans and resamples it, and says what seems wrong with it.
package psf

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/imageio"
	"example.com/carom/internal/picture"
)

// A Set is one PSF, or one for each colour.
type Set struct {
	PSFs []*blur.PSF
	// Doubts are warnings, and Notes say what was done as asked.
	Doubts, Notes []string
}

// Measured is a PSF as its file holds it.
type Measured struct {
	Image *imageio.Image
	Path  string
	// Clean asks for blur.Clean. Volume is true if the picture is one.
	Clean, Volume bool
	// Target is nil if the PSF is to be taken on its own grid.
	Target *Target
}

// A Target is the grid of the results: the picture's file, their metadata, and how much finer than that file they are.
type Target struct {
	Path     string
	Metadata imageio.Metadata
	Upsample int
}

// Prepare returns the PSFs on the target's grid. It may turn the image in place.
func (m Measured) Prepare() (*Set, error) {
	set, planes := new(Set), max(1, m.Image.Planes)
	if m.Target != nil {
		set.doubt(turn(m.Image, m.Path, m.Target.Metadata, m.Target.Path))
	}
	for _, channel := range m.Image.Channels {
		if err := set.add(channel, planes, m.Clean); err != nil {
			return nil, fmt.Errorf("%s: %w", m.Path, err)
		}
	}
	if m.Volume && planes == 1 {
		set.doubt("the PSF has one plane, so no light is taken to pass between the volume's planes")
	}
	stored := slices.Clone(set.PSFs)
	if m.Target != nil {
		if err := set.matchGrid(m.Image.Metadata, m.Target.Metadata, m.Target.Upsample, planes > 1); err != nil {
			return nil, err
		}
	}
	for c, psf := range set.PSFs {
		set.doubt(axesDoubt(stored[c]))
		if !m.Clean {
			set.doubt(mistakes(stored[c], psf)...)
		}
		set.PSFs[c] = psf.Trim()
	}
	return set, nil
}

// doubt leaves out those that are empty, and those that another colour has raised.
func (s *Set) doubt(doubts ...string) {
	for _, doubt := range doubts {
		if doubt != "" && !slices.Contains(s.Doubts, doubt) {
			s.Doubts = append(s.Doubts, doubt)
		}
	}
}

// add takes one colour's weights.
func (s *Set) add(weights mat.Matrix, planes int, clean bool) error {
	if !clean {
		psf, err := blur.NewVolumePSF(weights, planes)
		s.PSFs = append(s.PSFs, psf)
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
	s.PSFs = append(s.PSFs, psf)
	s.Notes = append(s.Notes, fmt.Sprintf("The PSF lost a pedestal of %.5g and noise of %.2g, was centred on %s (from 0), and is now %s.",
		c.Pedestal, c.Noise, centre, SizeText(psf)))
	if c.Stray > 0.02 {
		s.doubt(fmt.Sprintf("%.0f%% of the light in the PSF's file lies apart from the brightest bead, and was dropped: "+
			"if it belongs to the PSF, do without --clean-psf", 100*c.Stray))
	}
	return nil
}

// SizeText returns a PSF's size as messages give it.
func SizeText(psf *blur.PSF) string {
	planes, rows, cols := psf.Size()
	return picture.SizeText(imageio.Shape{Planes: planes, Rows: rows, Cols: cols})
}

// VoxelText gives the depth only if it matters and is known.
func VoxelText(v imageio.Voxel, deep bool) string {
	if arcseconds := v.In("arcsec"); arcseconds.Width > 0 {
		v = arcseconds
	}
	text := fmt.Sprintf("%.4g×%.4g %s", v.Height, v.Width, v.Unit)
	if deep && v.Depth > 0 {
		return fmt.Sprintf("%.4g×%s", v.Depth, text)
	}
	return text
}
