package main

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/cmd/deblur/internal/job"
	"example.com/carom/imageio"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/picture"
)

// applyMask makes the masked pixels of a part of the picture NaN, and counts them. A flat mask serves every plane.
func (f *problemFlags) applyMask(observed *imageio.Image, want imageio.Shape, part box.Box) (hidden int, _ error) {
	if f.Mask == "" {
		return 0, nil
	}
	reading := f.Reading.forCompanion(f.MaskReading, f.Input, f.Mask)
	reading = reading.asVolume(want.Planes > 1 && reading.Page == 0)
	mask, refusal, err := reading.readBeside(f.Mask, part, func(s imageio.Shape) error {
		switch {
		case s.Rows != want.Rows || s.Cols != want.Cols:
			return fmt.Errorf("it is %d×%d, and a mask must be of the picture's size, %d×%d", s.Rows, s.Cols, want.Rows, want.Cols)
		case s.Planes > 1 && s.Planes != want.Planes:
			return fmt.Errorf("it has %d planes, and a mask must have one, or the picture's %d", s.Planes, want.Planes)
		}
		return nil
	})
	if refusal != nil {
		return 0, fmt.Errorf("%s: %w", f.Mask, refusal)
	}
	if err != nil {
		return 0, reading.explain(err, f.Mask, "--mask-page")
	}
	maskRows, _ := mask.Dims()
	return picture.Hide(observed, func(i, j int) bool {
		if f.InvertMask { // either way, a gap in the mask is one in the picture
			return slices.ContainsFunc(mask.Channels, func(m *mat.Dense) bool { return m.At(i%maskRows, j) != 0 })
		}
		return !slices.ContainsFunc(mask.Channels, func(m *mat.Dense) bool { return math.Abs(m.At(i%maskRows, j)) > 0 })
	}), nil
}

// judgeMask refuses or questions one that hides so many of some pixels.
func (f *problemFlags) judgeMask(spec *job.Spec, hidden, pixels int) error {
	cure := "zero means missing: if it is a data-quality plane, in which zero means good, add --invert-mask"
	if f.InvertMask {
		cure = "with --invert-mask all but zero means missing: if zero marks the missing pixels, leave that flag out"
	}
	if hidden == pixels {
		return fmt.Errorf("the mask %s leaves no observations, since %s", f.Mask, cure)
	}
	if 2*hidden > pixels {
		spec.Warn(fmt.Sprintf("the mask hides %.3g%% of the pixels, since %s", 100*float64(hidden)/float64(pixels), cure))
	}
	return nil
}

// hideValues makes NaN of the pixels that have the missing value in every channel, and of saturated values.
func (f *problemFlags) hideValues(observed *imageio.Image) {
	if f.Missing != nil {
		exact, rounded := *f.Missing, float64(float32(*f.Missing)) // as a file of 32 bits holds it
		picture.Hide(observed, func(i, j int) bool {
			return !slices.ContainsFunc(observed.Channels, func(m *mat.Dense) bool { return m.At(i, j) != exact && m.At(i, j) != rounded })
		})
	}
	if f.Saturation == nil {
		return
	}
	for _, channel := range observed.Channels {
		channel.Apply(func(_, _ int, y float64) float64 {
			if y >= *f.Saturation {
				return math.NaN()
			}
			return y
		}, channel)
	}
}
