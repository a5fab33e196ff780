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
	"example.com/carom/imageio"
	"example.com/carom/imaging"
	"example.com/carom/internal/contest"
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
	return out.MayBegin(folder.ComparisonNames...)
}

// score returns, after a signal, the scores of the samplers that have had all their time.
func (s *compareCommand) score(ctx context.Context, c *console, j calibrated) (scores []contest.Score, _ error) {
	reference, err := s.readReference(j.spec.Shape(j.fit))
	if err != nil {
		return nil, err
	}
	stop := stopOnSignal()
	if err := j.fit.Estimate(ctx, imaging.Effort{Workers: s.workers(), Stop: stop}); err != nil {
		return nil, err
	}
	j.spec.Take(j.fit)
	bar := newProgressBar(c, s.Quiet)
	defer bar.close()
	terms := contest.Contest{Fit: j.fit, Settings: restore.Settings{
		Method:   s.method(restore.Auto),
		Settings: chain.Settings{Time: time.Duration(s.Time), Seed: s.seed(), Workers: s.workers(), Stop: stop, Progress: bar.show},
	}}
	if reference == nil && !engine.Closed(stop) {
		bar.label = "reference: "
		if reference, err = terms.SampleReference(ctx, time.Duration(cmp.Or(s.ReferenceTime, referenceFactor*s.Time))); err != nil {
			return nil, err
		}
	}
	if s.Samplers == nil {
		if s.Samplers, err = terms.Contenders(ctx, job.Samplers); err != nil {
			return nil, err
		}
	}
	scores, err = terms.ScoreEach(ctx, s.Samplers, reference, func(name restore.Sampler) { bar.label = string(name) + ": " })
	switch {
	case err != nil:
		return nil, err
	case len(scores) == 0:
		return nil, errors.New("the comparison was stopped before any sampler had had its time")
	case len(scores) < len(s.Samplers):
		c.warn(fmt.Sprintf("the comparison was stopped, so it leaves out %s and any samplers after it", s.Samplers[len(scores)]))
	}
	return scores, nil
}

// readReference returns nil if none was named.
func (s *compareCommand) readReference(shape imageio.Shape) (*contest.Reference, error) {
	if s.Reference == "" {
		return nil, nil
	}
	read := func(name string) (*imageio.Image, error) {
		m, err := folder.ReadArray(s.Reference, name, shape.Planes)
		if err == nil && picture.ShapeOf(m) != shape {
			return nil, fmt.Errorf("the reference %s is of an image of another size: name a result of this problem", s.Reference)
		}
		return m, err
	}
	mean, meanErr := read("mean")
	sd, sdErr := read("sd")
	if err := cmp.Or(meanErr, sdErr); err != nil {
		return nil, err
	}
	mcse, _ := read("mcse") // it can do without
	return contest.NewReference(mean, sd, mcse), nil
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
	switch theirs, fit, err := job.Load(s.Reference); {
	case err != nil: // a merged folder has only its summary
		if err := folder.ReadJSON(filepath.Join(s.Reference, folder.SummaryName), &stated); errors.Is(err, fs.ErrNotExist) {
			break
		} else if err != nil {
			return calibrated{}, err
		}
		s.takeNumbers(&r.problem, stated.Fitted)
		return s.calibrateLike(ctx, r, stated.Fitted, nil)
	case !fit.Pending() && theirs.Shape(fit) == r.spec.Upsampled(picture.ShapeOf(r.problem.Observed)):
		r.follow(theirs, fit)
		return s.calibrateLike(ctx, r, theirs.Fitted, fit)
	}
	return r.calibrate(ctx, s.workers())
}

// calibrateLike refuses a request whose posterior is not the reference's. Without its fit, only the stated model is compared.
func (s *compareCommand) calibrateLike(ctx context.Context, r *request, stated folder.Fitted, fit *restore.Fit) (calibrated, error) {
	j, err := r.calibrate(ctx, s.workers())
	if err != nil {
		return j, err
	}
	if fit == nil {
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
