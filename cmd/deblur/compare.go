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
	"example.com/carom/internal/picture"
	"example.com/carom/restore"
)

// referenceFactor is how many times longer the reference runs than each sampler, by default.
const referenceFactor = 10

type compareCommand struct {
	problemFlags
	outputFlags
	Samplers      []restore.Sampler `aliases:"sampler" enum:"lbps,hmc,zigzag,myula,myuula,skrock,pmala" help:"The samplers to compare. The default is all that serve the problem, with hmc only where it suits."`
	Time          span              `default:"10s" help:"The wall time for each."`
	Reference     string            `placeholder:"DIR" help:"A result folder to hold them against. The default is a long run of the default sampler."`
	ReferenceTime span              `placeholder:"T" help:"The wall time for that run. The default is ten times --time."`
	seedFlag
	sessionFlags
	tuningFlags
}

func (s *compareCommand) Run(ctx context.Context, c *console) error {
	j, err := unlessStopped(ctx, s.prepare)
	if err != nil {
		return err
	}
	if err := cmp.Or(s.check(j.spec, picture.ShapeOf(j.fit.PSF), s.Samplers...), j.spec.AffordComparison(j.fit, s.workers())); err != nil {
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
	c.warn(j.spec.Warnings...)
	scores, err := s.score(ctx, c, j)
	if err != nil {
		return j.spec.Explain(err)
	}
	compare.Add(out, scores)
	if err := out.ReplaceAll(); err != nil {
		return err
	}
	c.warn(j.spec.Warnings...)
	for _, score := range scores {
		for _, warning := range score.Warnings {
			c.warn(fmt.Sprintf("%s: %s", score.Sampler, j.spec.Word(warning)))
		}
	}
	if s.Quiet {
		return nil
	}
	fmt.Fprintf(c.out, "%s. Curves and plots are in %s.\n", j.spec.Describe(), s.Output)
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
func (s *compareCommand) score(ctx context.Context, c *console, j calibrated) (scores []compare.Score, err error) {
	var reference *compare.Reference
	if s.Reference != "" {
		reference, err = compare.ReadReference(s.Reference, j.spec.Shape(j.fit))
	}
	stop := stopOnSignal()
	if err == nil {
		err = j.fit.Estimate(ctx, imaging.Effort{Workers: s.workers(), Stop: stop})
		j.spec.Take(j.fit)
	}
	bar := newProgressBar(c, s.Quiet)
	defer bar.close()
	contest := compare.Contest{Fit: j.fit, Settings: restore.Settings{
		Method:   s.method(restore.Auto),
		Settings: chain.Settings{Time: time.Duration(s.Time), Seed: s.seed(), Workers: s.workers(), Stop: stop, Progress: bar.show},
	}}
	bar.label = "reference: "
	if err == nil && reference == nil && !engine.Closed(stop) {
		reference, err = contest.SampleReference(ctx, time.Duration(cmp.Or(s.ReferenceTime, referenceFactor*s.Time)))
	}
	if err == nil && s.Samplers == nil {
		s.Samplers, err = contest.Contenders(ctx, job.Samplers)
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

// prepare reads the inputs. It takes the noise and the prior from any reference, since any others would be another posterior.
func (s *compareCommand) prepare(ctx context.Context) (calibrated, error) {
	r, err := s.read(job.Spec{Chains: 1}, s.workers())
	if err != nil {
		return calibrated{}, err
	}
	if s.Reference == "" {
		return r.calibrate(ctx, s.workers())
	}
	if err := job.AffordReading(s.Reference, "mean.npy", "sd.npy", "mcse.npy"); err != nil {
		return calibrated{}, err
	}
	var stated folder.Summary
	theirs, fit, err := job.Load(s.Reference)
	if err == nil && !fit.Pending() && theirs.Shape(fit) == r.spec.Upsampled(picture.ShapeOf(r.problem.Observed)) {
		stated.Fitted = theirs.Fitted
		r.follow(theirs, fit)
	} else if err := folder.ReadJSON(filepath.Join(s.Reference, folder.SummaryName), &stated); errors.Is(err, fs.ErrNotExist) || fit != nil {
		return r.calibrate(ctx, s.workers())
	} else if err != nil {
		return calibrated{}, err
	} else {
		s.takeNumbers(&r.problem, stated.Fitted)
	}
	j, err := r.calibrate(ctx, s.workers())
	if err != nil {
		return j, err
	}
	if fit == nil { // a merged folder has only its summary
		fit = &restore.Fit{Observed: j.fit.Observed, PSF: j.fit.PSF, Model: stated.Model, Maps: j.fit.Maps}
	}
	switch own, other := j.fit.Fingerprint(), fit.Fingerprint(); {
	case own.Data != other.Data:
		return j, errors.New("the reference is of another posterior: use its " + job.SameData)
	case own.Weights != other.Weights && !(j.fit.Pending() && stated.Prior == restore.Adaptive):
		return j, fmt.Errorf("the reference is of another posterior: use its %s", stated.WeightFlags(s.Reference))
	}
	return j, nil
}

// takeNumbers fills in what the flags leave open. With no maps to take, the adaptive prior is found as it was before.
func (s *compareCommand) takeNumbers(p *restore.Problem, stated folder.Fitted) {
	weighted := slices.ContainsFunc([]level{s.Alpha, s.Beta, s.L1}, level.given)
	if !weighted && stated.Prior == restore.Adaptive {
		p.Prior = restore.Adaptive
		return
	}
	if !weighted {
		p.Prior, p.Alpha, p.Beta, p.L1 = "", stated.Alpha, stated.Beta, stated.L1
	}
	if p.Sigma == 0 && p.Maps.Sigma == nil && stated.Sigma > 0 {
		if p.Sigma = stated.Sigma; stated.Outliers > 0 {
			p.Outliers = cmp.Or(p.Outliers, restore.DropOutliers)
		}
	}
}
