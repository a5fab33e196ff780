package main

import (
	"context"
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/cmd/deblur/internal/job"
	"example.com/carom/imageio"
	"example.com/carom/imaging"
	"example.com/carom/internal/numeric/box"
)

// A cutter reads a picture in parts: first a sample, to survey it, and then its pieces.
type cutter struct {
	*source
	command  *sampleCommand
	doubts   []string
	workers  int
	metadata imageio.Metadata
	splitter job.Splitter
	surveyed *job.Survey
}

// begin reads the header, and checks the regions against it.
func (c *cutter) begin() error {
	reading := c.Reading.asVolume(c.Volume)
	h, err := reading.header(c.Input)
	if err != nil {
		return reading.explain(err, c.Input, "--page")
	}
	if err := c.checkPlanes(h.Shape); err != nil {
		return fmt.Errorf("%s: %w", c.Input, err)
	}
	c.whole, c.metadata = h.Shape, h.Metadata
	c.metadata.Voxel = c.Voxel.over(h.Metadata.Voxel)
	if err := c.setVolume(&c.spec, h.Shape.Planes, c.metadata.Voxel); err != nil {
		return err
	}
	c.splitter = job.NewSplitter(c.spec, c.whole, c.psfShape())
	c.splitter.ChooseScales = len(c.command.Answers.Scales) == 0
	c.setMargin(c.splitter.Margin)
	misplaced, err := checkRegions(&c.spec, c.spec.MapShape(folder.AlphaMap, c.whole))
	c.doubts = append(c.doubts, misplaced...)
	return err
}

func (c *cutter) setMargin(chosen box.Point) {
	if c.splitter.Margin = chosen; c.command.Pieces.Margin != nil {
		c.splitter.Margin = c.command.Pieces.Margin.point(c.Volume)
	}
}

// plan returns the split that fits in some memory, if the disk has room for it.
func (c *cutter) plan(out *folder.Folder, room float64) (*job.Split, error) {
	split, err := c.splitter.Within(room, c.workers)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", c.Input, err)
	}
	return split, out.Reserve(c.splitter.DiskBytes(split))
}

func isGrey(m *imageio.Image) bool {
	first := m.Channels[0].RawMatrix().Data
	return len(m.Channels) == 1 || floats.Same(first, m.Channels[1].RawMatrix().Data) && floats.Same(first, m.Channels[2].RawMatrix().Data)
}

// findColours makes the picture grey if its colours are equal throughout, as reading it whole would.
func (c *cutter) findColours() error {
	const stripPixels = 1 << 18
	reading, rows := c.Reading.asVolume(c.Volume), 1+stripPixels/c.whole.Cols
	for plane := 0; plane < max(1, c.whole.Planes) && c.whole.Channels > 1; plane++ {
		for top := 0; top < c.whole.Rows; top += reading.part.Dy() {
			reading.part = box.At(box.Pt(0, top, plane), box.Pt(c.whole.Cols, min(rows, c.whole.Rows-top), 1))
			strip, err := readImage(c.Input, "--page", reading, func(s imageio.Shape) error {
				rows = max(rows, s.Rows/4) // where it is all decoded anyway
				return affordDecoding(s)
			})
			if err != nil || !isGrey(strip) {
				return err
			}
		}
	}
	c.whole.Channels = 1
	return nil
}

// survey settles what the pieces share, within some memory and any time.
// A signal ends it with an error, since rough estimates would be built into every piece.
func (c *cutter) survey(ctx context.Context, room float64, limit time.Duration) error {
	_, err := unlessStopped(ctx, func(ctx context.Context) (struct{}, error) { return struct{}{}, c.estimate(ctx, room, limit) })
	return err
}

func (c *cutter) estimate(ctx context.Context, room float64, limit time.Duration) error {
	if err := c.findColours(); err != nil {
		return err
	}
	sample := c.spec.SampleFor(c.whole, c.psfShape(), room)
	patches, masked := make([]*job.Job, sample.Counts.Count()), 0
	for k := range patches {
		patch, hidden, err := c.read(sample.Source(k), affordDecoding)
		if err != nil {
			return err
		}
		patches[k], masked = patch, masked+hidden
	}
	s, err := job.NewSurvey(sample, patches, c.metadata)
	if err != nil {
		return err
	}
	s.Warnings = slices.Concat(c.spec.Warnings, c.doubts)
	if err := c.judgeMask(s.Job, masked, len(patches)*sample.Patch.Count()); err != nil {
		return err
	}
	if err := c.command.Tuning.check(s.Job, c.command.Sampler); err != nil {
		return err
	}
	if err := c.settle(ctx, s.Job, c.workers); err != nil {
		return fmt.Errorf("in a sample of the picture, %w", err)
	}
	margin, err := s.Finish(ctx, imaging.Effort{Time: limit, Workers: c.workers})
	if err != nil {
		return fmt.Errorf("in a sample of the picture, %w", err)
	}
	c.surveyed, c.splitter.Model, c.splitter.Whole = s, s.Model, c.whole
	c.setMargin(margin)
	return nil
}

// piece returns the job of one, which counts from 0.
func (c *cutter) piece(ctx context.Context, split *job.Split, k int) (*job.Job, error) {
	return unlessStopped(ctx, func(ctx context.Context) (*job.Job, error) { return c.readPiece(ctx, split, k) })
}

func (c *cutter) readPiece(ctx context.Context, split *job.Split, k int) (*job.Job, error) {
	j, _, err := c.read(split.Held(k), affordDecoding)
	if err != nil {
		return nil, err
	}
	drop := c.dropsOutliers(j)
	if split.Assign(j, k, c.surveyed); j.Piece.Blank {
		return j, nil
	}
	if err = j.Linearise(ctx, false, c.workers); err == nil && drop {
		err = j.DropOutliers(ctx, c.workers)
	}
	if err != nil {
		return nil, fmt.Errorf("in piece %d, counting from its own corner, %w", k+1, err)
	}
	return j, nil
}
