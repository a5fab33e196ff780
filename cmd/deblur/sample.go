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
	"example.com/carom/cmd/deblur/internal/region"
)

// tuningFlags are the samplers' own settings.
type tuningFlags struct {
	Tile     count      `placeholder:"N" help:"lbps and zigzag: the side of a tile, in pixels."`
	Block    count      `placeholder:"N" help:"lbps: the side of a factor's block, in pixels."`
	Lambda   positive   `placeholder:"X" help:"Langevin samplers: the smoothing of the prior, in squared units."`
	Step     positive   `placeholder:"X" help:"Langevin samplers: the step, in squared units."`
	Stages   count      `placeholder:"N" help:"skrock: the gradients in a step."`
	Controls job.Switch `default:"auto" enum:"auto,on,off" help:"Control variates: on, off, or auto for lbps, hmc and zigzag only."`
}

func (f tuningFlags) method(sampler job.SamplerName) job.Method {
	return job.Method{
		Sampler: sampler, Tile: int(f.Tile), Block: int(f.Block),
		Lambda: float64(f.Lambda), Step: float64(f.Step), Stages: int(f.Stages), Controls: f.Controls,
	}
}

func (f tuningFlags) check(j *job.Job, samplers ...job.SamplerName) error {
	if j.Positive && slices.Contains(samplers, job.ZigZag) {
		if j.Gamma.Bends() && j.Law != folder.Poisson {
			return usagef("zigzag cannot serve --positive, which is the default with --gamma: add --no-positive, or use lbps")
		}
		return usagef("zigzag cannot serve --positive or photons: use lbps")
	}
	psf := folder.ShapeOf(j.Kernel)
	if band := max(1, max(psf.Rows, psf.Cols)+j.Bin()-2, psf.Planes-1); f.Tile != 0 && int(f.Tile) <= band {
		return usagef("a tile of side %d is all held band with this PSF: use a --tile above %d", f.Tile, band)
	}
	if f.Stages == 1 {
		return usagef("--stages must be at least 2: one stage is --sampler myula")
	}
	return nil
}

type answerFlags struct {
	Level     float64             `default:"0.9" help:"The mass of the central credible interval."`
	Format    []string            `enum:"npy,tiff,tif,fits" placeholder:"tiff|fits" help:"Also write the results as float TIFF or FITS."`
	Stretch   folder.Curve        `default:"auto" enum:"auto,linear,asinh" help:"How the PNGs and the report show brightness: linear, asinh, or auto, which takes asinh for stars and brightens a dim stack."`
	SaveDraws int                 `placeholder:"N" help:"Also write N evenly spaced draws, rounded up to a multiple of the chains."`
	Scales    []count             `placeholder:"N" help:"Sides of the squares, or cubes, whose means get intervals. The default is those of 4,16,64 that suit the picture. 1 asks for none."`
	Region    []string            `sep:"none" placeholder:"REGION" help:"Gives intervals for the sum and the mean over NAME=TOP,LEFT,ROWS,COLS, over NAME=circle:ROW,COL,RADIUS, in a volume also over NAME=FRONT,TOP,LEFT,PLANES,ROWS,COLS or NAME=sphere:PLANE,ROW,COL,RADIUS, or over each region in a CSV file. It may be repeated."`
	Brighter  []region.Comparison `sep:"none" placeholder:"'A>B'" help:"The probability that region A is brighter than region B, or than a number. It may be repeated."`
}

func (f answerFlags) fill(spec *job.Spec) error {
	switch {
	case !(f.Level > 1e-9 && f.Level < 1-1e-9):
		return usagef("--level must lie between 0 and 1, not %v", f.Level)
	case f.SaveDraws < 0:
		return usagef("--save-draws must not be negative")
	}
	spec.Level, spec.SaveDraws, spec.Comparisons = f.Level, f.SaveDraws, f.Brighter
	if f.Stretch != "auto" {
		spec.Curve = f.Stretch
	}
	for _, side := range slices.Compact(slices.Sorted(slices.Values(f.Scales))) {
		if side > 1 { // single pixels have their intervals anyway
			spec.Scales = append(spec.Scales, min(int(side), 1<<30))
		}
	}
	extensions := map[string]string{"tiff": ".tif", "tif": ".tif", "fits": ".fits"} // .npy is always written
	for _, format := range f.Format {
		if extension, ok := extensions[format]; ok && !slices.Contains(spec.Extensions, extension) {
			spec.Extensions = append(spec.Extensions, extension)
		}
	}
	return nil
}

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
	NoCheckpoint    bool            `group:"The run" help:"Write no checkpoint, which is most of a folder. The run can then be neither resumed nor pooled with others."`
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
	j, err := s.prepare(ctx, c)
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
