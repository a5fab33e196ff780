package main

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/cmd/deblur/internal/job"
	"example.com/carom/imageio"
	"example.com/carom/imaging"
	"example.com/carom/internal/footprint"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/picture"
	"example.com/carom/restore"
)

// A cutter reads a picture in parts: first a sample, to survey it, and then its pieces.
type cutter struct {
	*source
	command  *sampleCommand
	workers  int
	splitter job.Splitter
	// window is the part of the picture that is surveyed.
	window   box.Box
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
	c.whole, c.window, c.spec.Metadata = h.Shape, box.Sized(picture.Size(h.Shape)), h.Metadata
	c.spec.Metadata.Voxel = c.Voxel.over(h.Metadata.Voxel)
	if err := c.setVolume(&c.spec, h.Shape.Planes, c.spec.Metadata.Voxel); err != nil {
		return err
	}
	c.chooseRim(c.whole)
	c.splitter = job.NewSplitter(c.spec, c.whole, c.psfShape())
	c.splitter.ChooseScales = len(c.command.Answers.Scales) == 0
	c.setMargin(c.splitter.Margin)
	return cmp.Or(checkRegions(&c.spec, c.spec.Upsampled(c.whole)), c.command.Tuning.check(&c.spec, c.psfShape(), c.command.Sampler))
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
	// Quick pieces are cut small enough to be sampled in the same memory, if their margins then cost little more.
	if sampling := c.splitter; sampling.Quick {
		const dearer = 1.2
		sampling.Quick = false
		if finer, err := sampling.Within(room, c.workers); err == nil && finer.Overlap() < dearer*split.Overlap() {
			split = finer
		}
	}
	return split, out.Reserve(c.splitter.DiskBytes(split))
}

// findColours makes the picture grey if its colours are equal throughout the window, as reading that whole would.
func (c *cutter) findColours(room float64) error {
	const stripPixels = 1 << 18
	reading, rows := c.Reading.asVolume(c.Volume), 1+stripPixels/c.window.Dx()
	// Strips grow, since a PNG is unpacked from its top for each.
	from, to, most := c.window.Min(), c.window.Max(), max(rows, int(min(room, 1<<30)/footprint.Survey)/c.window.Dx())
	for plane := from.Z; plane < to.Z && c.whole.Channels > 1; plane++ {
		for top := from.Y; top < to.Y; top, rows = top+reading.part.Dy(), max(rows, min(2*rows, most)) {
			reading.part = box.At(box.Pt(from.X, top, plane), box.Pt(c.window.Dx(), min(rows, to.Y-top), 1))
			strip, err := readImage(c.Input, "--page", reading, func(s imageio.Shape) error {
				rows = max(rows, s.Rows/4) // where it is all decoded anyway
				return affordDecoding(s)
			})
			if err != nil || !picture.IsGrey(strip) {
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
	s, err := unlessStopped(ctx, func(ctx context.Context) (*job.Survey, error) { return c.estimate(ctx, room, limit) })
	if err == nil {
		c.surveyed, c.splitter.Fitted, c.splitter.Whole = s, s.Fitted, c.whole
		c.setMargin(s.Margin)
	}
	return err
}

func (c *cutter) estimate(ctx context.Context, room float64, limit time.Duration) (*job.Survey, error) {
	if err := c.findColours(room); err != nil {
		return nil, err
	}
	sample, spec, hidden := c.splitter.SampleOf(c.window, c.whole.Channels, room), c.spec, 0
	patches := make([]restore.Problem, sample.Counts.Count())
	for k := range patches {
		patch, err := c.readPart(sample.Source(k).Add(c.window.Min()), affordDecoding)
		if err != nil {
			return nil, err
		}
		patches[k], spec.Notices, hidden = patch.problem, patch.spec.Notices, hidden+patch.hidden
	}
	if err := c.judgeMask(&spec, hidden, len(patches)*sample.Patch.Count()); err != nil {
		return nil, err
	}
	s, err := job.NewSurvey(ctx, spec, spec.SideBySide(sample, patches), imaging.Effort{Time: limit, Workers: c.workers})
	if err != nil {
		return nil, fmt.Errorf("in a sample of the picture, %w", err)
	}
	return s, nil
}

// piece reads and calibrates one, which counts from 0.
func (c *cutter) piece(ctx context.Context, split *job.Split, k int) (calibrated, error) {
	return unlessStopped(ctx, func(ctx context.Context) (calibrated, error) {
		r, err := c.readPart(split.Held(k), affordDecoding)
		if err != nil {
			return calibrated{}, err
		}
		spec := r.spec
		fit, err := split.Assign(ctx, k, c.surveyed, &spec, r.problem, c.workers)
		if err != nil {
			err = fmt.Errorf("in piece %d, counting from its own corner, %w", k+1, err)
		}
		return calibrated{&spec, fit}, err
	})
}
