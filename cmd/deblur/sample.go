package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/cmd/deblur/internal/job"
	"example.com/carom/internal/machine"
	"example.com/carom/internal/picture"
	"example.com/carom/restore"
)

type sampleCommand struct {
	Problem problemFlags `embed:"" group:"The problem"`
	Each    []stackAxis  `group:"The problem" enum:"plane,channel,timepoint" placeholder:"AXIS" help:"Restore each plane, channel or timepoint by itself, in a folder of its own. The same command finishes an interrupted one."`
	Out     outputFlags  `embed:"" group:"The results"`
	Answers answerFlags  `embed:"" group:"The results"`

	Quick           bool            `group:"The run" help:"Stop at the approximate picture and sd that precede sampling, in far less time and memory. deblur resume goes on to sample."`
	Sampler         restore.Sampler `group:"The run" default:"auto" enum:"auto,lbps,hmc,zigzag,pmala,myula,myuula,skrock,map" help:"Exact: lbps, hmc, zigzag, pmala, or auto for the faster of the first two. Approximate: myula, myuula, skrock. The mode alone: map."`
	Limits          limitFlags      `embed:"" group:"The run"`
	Chains          count           `group:"The run" default:"1" help:"Independent chains."`
	Seed            seedFlag        `embed:"" group:"The run"`
	CheckpointEvery span            `group:"The run" default:"5m" help:"The time between checkpoints."`
	NoCheckpoint    bool            `group:"The run" help:"Write no checkpoint, which is over half of a folder. The run can then be neither resumed nor pooled with others."`
	Session         sessionFlags    `embed:"" group:"The run"`

	Pieces pieceFlags  `embed:"" group:"Larger than memory"`
	Tuning tuningFlags `embed:"" group:"Tuning, which the defaults take from the problem"`
}

func (s *sampleCommand) Run(ctx context.Context, c *console) error {
	if machine.Cap(int64(s.Pieces.Memory)); len(s.Each) > 0 {
		return s.runEach(ctx, c)
	}
	if s.Pieces.Piece.of > 0 {
		return s.runPiece(ctx, c)
	}
	j, err := unlessStopped(ctx, func(ctx context.Context) (calibrated, error) { return s.prepare(ctx, c) })
	if _, tooLarge := errors.AsType[job.TooLarge](err); tooLarge {
		return s.runTurns(ctx, c, err)
	}
	if err != nil {
		return err
	}
	return s.begin(ctx, c, j)
}

// spec returns what the flags say of the run.
func (s *sampleCommand) spec(c *console) (job.Spec, error) {
	spec := job.Spec{
		Command: c.command(), Quick: s.Quick, Method: s.Tuning.method(s.Sampler), Controls: s.Tuning.Controls, Limits: s.Limits.limits(),
		Seed: s.Seed.seed(), Chains: int(s.Chains), CheckpointEvery: time.Duration(s.CheckpointEvery), NoCheckpoint: s.NoCheckpoint,
	}
	if s.Quick && s.Sampler == restore.Mode {
		return spec, usagef("--quick approximates the mean, and --sampler map finds the mode: leave one out")
	}
	if s.Seed.Seed == nil {
		if s.Pieces.Piece.of > 0 { // the tasks of an array are then one run
			spec.Seed = 1
		}
		spec.Command = c.command("--seed", fmt.Sprint(spec.Seed))
	}
	if err := s.Answers.fill(&spec); err != nil {
		return spec, err
	}
	regions, doubts, err := readRegions(s.Answers.Region, s.Problem.Volume)
	spec.Regions = regions
	spec.Warn(doubts...)
	return spec, err
}

// prepare reads the inputs, and calibrates them.
func (s *sampleCommand) prepare(ctx context.Context, c *console) (calibrated, error) {
	if s.Pieces.Crop != (cropBox{}) {
		return s.prepareCrop(ctx, c)
	}
	spec, err := s.spec(c)
	if err != nil {
		return calibrated{}, err
	}
	r, err := s.Problem.read(spec, s.Session.workers())
	if err != nil {
		return calibrated{}, err
	}
	shape := r.spec.Upsampled(picture.ShapeOf(r.problem.Observed))
	if len(s.Answers.Scales) == 0 {
		r.spec.Scales = job.DefaultScales(shape)
	}
	if err := cmp.Or(s.Tuning.check(&r.spec, picture.ShapeOf(picture.Kernel(1, r.problem.PSF)), s.Sampler), checkRegions(&r.spec, shape)); err != nil {
		return calibrated{}, err
	}
	return r.calibrate(ctx, s.Session.workers())
}

func (s *sampleCommand) begin(ctx context.Context, c *console, j calibrated) error {
	out, err := s.Out.open(append(s.Problem.inputs(), s.Answers.Region...)...)
	if err != nil {
		return err
	}
	defer out.Close()
	c.warn(j.spec.Warnings...)
	return s.Session.conduct(c, out, func(session *job.Session) (*folder.Summary, error) { return j.spec.Run(ctx, session, j.fit) })
}
