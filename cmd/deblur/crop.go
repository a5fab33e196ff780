package main

import (
	"cmp"
	"context"
	"fmt"

	"example.com/carom/cmd/deblur/internal/job"
	"example.com/carom/imageio"
	"example.com/carom/internal/machine"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/picture"
	"example.com/carom/restore"
)

// A cropBox is given as a region's box is. It is empty for the whole picture.
type cropBox imageio.Box

func (b *cropBox) UnmarshalText(text []byte) error {
	var r restore.Region
	if err := r.UnmarshalText(append([]byte("crop="), text...)); err != nil || r.Name != "crop" || r.Rows < 1 || r.Cols < 1 {
		return fmt.Errorf("must be TOP,LEFT,ROWS,COLS, or in a volume FRONT,TOP,LEFT,PLANES,ROWS,COLS, with no length of 0, not %q", text)
	}
	*b = cropBox(r.Box)
	return nil
}

// in returns the observations of a picture that it stands for.
func (b cropBox) in(whole imageio.Shape) (box.Box, error) {
	size := picture.Size(whole)
	core := box.At(box.Pt(b.Col, b.Row, b.Plane), box.Pt(b.Cols, b.Rows, cmp.Or(b.Planes, size.Z)))
	if !core.In(box.Sized(size)) {
		return core, usagef("--crop reaches outside the %s image: give its first row and column, counted from 0, and then its height and width", picture.SizeText(whole))
	}
	return core, nil
}

// prepareCrop is prepare for a part of the picture. A survey of its neighbourhood settles the noise, the prior and so the margin.
func (s *sampleCommand) prepareCrop(ctx context.Context, c *console) (calibrated, error) {
	if err := s.Problem.checkCuttable(); err != nil {
		return calibrated{}, usagef("--crop takes a piece of the picture, and %w", err)
	}
	cutter, err := s.newCutter(c)
	if err != nil {
		return calibrated{}, err
	}
	core, err := s.Pieces.Crop.in(cutter.whole)
	if err != nil {
		return calibrated{}, err
	}
	if err := cutter.spec.KeepRegionsIn(core, cutter.whole); err != nil {
		return calibrated{}, usageError{err}
	}
	// The machine may have no say, or runs that are to be merged would disagree.
	cutter.window = cutter.splitter.Neighbourhood(core)
	if err := cutter.survey(ctx, float64(cmp.Or(s.Pieces.Memory, machine.Unlimited)), 0); err != nil {
		return calibrated{}, err
	}
	crop, err := cutter.splitter.CropTo(core, cutter.workers)
	if err != nil {
		return calibrated{}, err
	}
	r, err := cutter.readPart(picture.Box(crop.Held), affordDecoding)
	if err != nil {
		return calibrated{}, err
	}
	spec := r.spec
	fit, err := crop.Assign(ctx, cutter.surveyed, &spec, r.problem, cutter.workers)
	if len(s.Answers.Scales) == 0 {
		spec.Scales = job.DefaultScales(spec.Upsampled(picture.Shape(core.Size(), cutter.whole.Channels)))
	}
	return calibrated{&spec, fit}, err
}
