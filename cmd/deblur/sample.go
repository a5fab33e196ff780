package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/cmd/deblur/internal/job"
	"example.com/carom/cmd/deblur/internal/machine"
)

type sampleCommand struct {
	Problem problemFlags `embed:"" group:"The problem"`
	Each    []stackAxis  `group:"The problem" enum:"plane,channel,timepoint" placeholder:"AXIS" help:"Restore each plane, channel or timepoint by itself, in a folder of its own. The same command finishes an interrupted one."`
	Out     outputFlags  `embed:"" group:"The results"`
	Answers answerFlags  `embed:"" group:"The results"`

	Sampler         job.SamplerName `group:"The run" default:"auto" enum:"auto,lbps,hmc,zigzag,pmala,myula,myuula,skrock,map" help:"Exact: lbps, hmc, zigzag, pmala, or auto for the faster of the first two. Approximate: myula, myuula, skrock. The mode alone: map."`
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
	j, err := unlessStopped(ctx, func(ctx context.Context) (*job.Job, error) { return s.prepare(ctx, c) })
	if _, tooLarge := errors.AsType[job.TooLarge](err); tooLarge {
		return s.runTurns(ctx, c, err)
	}
	if err != nil {
		return err
	}
	return s.begin(ctx, c, j)
}

// spec returns what the flags say of the run, and any doubts about its regions.
func (s *sampleCommand) spec(c *console) (spec job.Spec, doubts []string, err error) {
	spec = job.Spec{
		Command: c.command(), Method: s.Tuning.method(s.Sampler), Limits: s.Limits.limits(),
		Seed: s.Seed.seed(), Chains: int(s.Chains), CheckpointEvery: time.Duration(s.CheckpointEvery), NoCheckpoint: s.NoCheckpoint,
	}
	if s.Seed.Seed == nil {
		if s.Pieces.Piece.of > 0 { // the tasks of an array are then one run
			spec.Seed = 1
		}
		spec.Command = c.command("--seed", fmt.Sprint(spec.Seed))
	}
	if err := s.Answers.fill(&spec); err != nil {
		return spec, nil, err
	}
	spec.Regions, doubts, err = readRegions(s.Answers.Region, s.Problem.Volume)
	return spec, doubts, err
}

// prepare reads the inputs.
func (s *sampleCommand) prepare(ctx context.Context, c *console) (*job.Job, error) {
	spec, doubts, err := s.spec(c)
	if err != nil {
		return nil, err
	}
	j, err := s.Problem.load(ctx, spec, s.Session.workers())
	if err != nil {
		return nil, err
	}
	if err := s.Tuning.check(j, s.Sampler); err != nil {
		return nil, err
	}
	misplaced, err := checkRegions(&j.Spec, j.Shape())
	if err != nil {
		return nil, err
	}
	j.Warnings = slices.Concat(j.Warnings, doubts, misplaced)
	if len(s.Answers.Scales) == 0 {
		j.Scales = job.DefaultScales(j.Shape())
	}
	return j, nil
}

func (s *sampleCommand) begin(ctx context.Context, c *console, j *job.Job) error {
	out, err := s.Out.open(append(s.Problem.inputs(), s.Answers.Region...)...)
	if err != nil {
		return err
	}
	defer out.Close()
	c.warn(j.Warnings...)
	return s.Session.conduct(c, out, func(session *job.Session) (*folder.Summary, error) { return j.Run(ctx, session) })
}
