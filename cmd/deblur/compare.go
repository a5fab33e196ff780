package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"time"

	"example.com/carom/chain"
	"example.com/carom/cmd/deblur/internal/compare"
	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/cmd/deblur/internal/job"
	"example.com/carom/imaging"
	"example.com/carom/internal/engine"
)

// referenceFactor is how many times longer the reference runs than each sampler, by default.
const referenceFactor = 10

type compareCommand struct {
	problemFlags
	outputFlags
	Samplers      []job.SamplerName `aliases:"sampler" enum:"lbps,hmc,zigzag,myula,myuula,skrock,pmala" help:"The samplers to compare. The default is all that serve the problem, with hmc only where it suits."`
	Time          span              `default:"10s" help:"The wall time for each."`
	Reference     string            `placeholder:"DIR" help:"A result folder to hold them against. The default is a long run of the default sampler."`
	ReferenceTime span              `placeholder:"T" help:"The wall time for that run. The default is ten times --time."`
	seedFlag
	sessionFlags
	tuningFlags
}

func (s *compareCommand) Run(ctx context.Context, c *console) error {
	j, err := unlessStopped(ctx, func(ctx context.Context) (*job.Job, error) {
		return s.load(ctx, job.Spec{Method: s.method(job.LBPS), Chains: 1}, s.workers())
	})
	if err != nil {
		return err
	}
	if err := s.check(j, s.Samplers...); err != nil {
		return err
	}
	if err := j.AffordComparison(s.workers()); err != nil {
		return err
	}
	out, err := s.open()
	if err != nil {
		return err
	}
	defer out.Close()
	if err := s.checkFolder(out); err != nil {
		return err
	}
	c.warn(j.Warnings...)
	scores, err := s.score(ctx, c, j)
	if err != nil {
		return err
	}
	compare.Add(out, scores)
	if err := out.ReplaceAll(); err != nil {
		return err
	}
	c.warn(j.Warnings...)
	for _, score := range scores {
		for _, warning := range score.Warnings {
			c.warn(fmt.Sprintf("%s: %s", score.Sampler, warning))
		}
	}
	if s.Quiet {
		return nil
	}
	fmt.Fprintf(c.out, "%s. Curves and plots are in %s.\n", j.Describe(), s.Output)
	return compare.Print(c.out, scores)
}

// checkFolder is stricter than for a run, since a comparison stores no copy of its inputs.
func (s *compareCommand) checkFolder(out *folder.Folder) error {
	inputs := s.inputs()
	if s.Reference != "" {
		inputs = append(inputs, filepath.Join(s.Reference, "mean.npy"))
	}
	if k := slices.IndexFunc(inputs, out.Holds); k >= 0 {
		return replacesInput(inputs[k])
	}
	if err := out.MayWrite(folder.ComparisonNames...); err != nil {
		return fmt.Errorf("%w, or choose another folder", err)
	}
	return nil
}

// score returns, after a signal, the scores of the samplers that have had all their time.
func (s *compareCommand) score(ctx context.Context, c *console, j *job.Job) (scores []compare.Score, err error) {
	var reference *compare.Reference
	if s.Reference != "" {
		reference, err = s.readReference(j)
	}
	stop := stopOnSignal()
	if err == nil {
		err = j.Estimate(ctx, imaging.Effort{Workers: s.workers(), Stop: stop})
	}
	bar := newProgressBar(c, s.Quiet)
	defer bar.close()
	contest := compare.Contest{
		Job:      j,
		Settings: chain.Settings{Time: time.Duration(s.Time), Seed: s.seed(), Workers: s.workers(), Stop: stop, Progress: bar.show},
	}
	bar.label = "reference: "
	if err == nil && reference == nil && !engine.Closed(stop) {
		reference, err = contest.SampleReference(ctx, time.Duration(cmp.Or(s.ReferenceTime, referenceFactor*s.Time)))
	}
	if err == nil && s.Samplers == nil {
		s.Samplers, err = j.Contenders()
	}
	if err != nil {
		return nil, err
	}
	for _, name := range s.Samplers {
		bar.label = string(name) + ": "
		var score compare.Score
		if !engine.Closed(stop) {
			if score, err = contest.Score(ctx, name, reference); err != nil {
				return nil, err
			}
		}
		if engine.Closed(stop) {
			if len(scores) == 0 {
				return nil, errors.New("the comparison was stopped before any sampler had had its time")
			}
			c.warn(fmt.Sprintf("the comparison was stopped, so it leaves out %s and any samplers after it", name))
			break
		}
		scores = append(scores, score)
	}
	return scores, nil
}

func (s *compareCommand) readReference(j *job.Job) (*compare.Reference, error) {
	if err := job.AffordReading(s.Reference, "mean.npy", "sd.npy", "mcse.npy"); err != nil {
		return nil, err
	}
	reference, err := compare.ReadReference(s.Reference, j.Shape())
	if err != nil {
		return nil, err
	}
	return reference, s.adoptWeights(j)
}

// adoptWeights takes the noise and the prior from the reference, as far as it has them, since any others would be another posterior.
func (s *compareCommand) adoptWeights(j *job.Job) error {
	other, err := job.LoadIfRoom(s.Reference)
	if err != nil { // a merged folder has only its summary
		var summary folder.Summary
		if err := folder.ReadJSON(filepath.Join(s.Reference, folder.SummaryName), &summary); errors.Is(err, fs.ErrNotExist) {
			return nil
		} else if err != nil {
			return err
		}
		other = j.Summarised(&summary)
	}
	if !j.SameProblem(other) {
		return errors.New("the reference is of another posterior: use its picture, mask, PSF, boundary, background, offset, upsampling, aspect, law of noise, gain, read noise and --positive")
	}
	if other.Prior == folder.Adaptive && err != nil { // with no maps to take, it finds them as the reference did
		j.Prior = folder.Adaptive
		return nil
	}
	if j.AdoptWeights(other); !j.SameWeights(other) {
		return fmt.Errorf("the reference is of another posterior: use its %s", other.WeightFlags(s.Reference))
	}
	return nil
}
