package job

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"time"

	"example.com/carom/chain"
	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/imageio"
	"example.com/carom/internal/atomicfile"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/picture"
	"example.com/carom/restore"
)

// A Session is one process's part in a job.
type Session struct {
	Out     *folder.Folder
	Version string
	Workers int
	// Began is when the time limit counts from.
	Began    time.Time
	Stop     <-chan struct{}
	Progress func(chain.Progress)
	// Stage names the run that Progress is about, where there are several.
	Stage func(label string)
	// Say tells of a preview, and of what the run will take.
	Say func(news string)
}

// left returns what remains of a time limit. It is zero only if there is none.
func (s *Session) left(limit time.Duration) time.Duration {
	if limit == 0 {
		return 0
	}
	return max(time.Nanosecond, limit-time.Since(s.Began))
}

// portion returns a share of a time limit. It is zero only if there is none.
func portion(limit time.Duration, share float64) time.Duration {
	return time.Duration(math.Ceil(share * float64(min(limit, 1<<62))))
}

// Run begins the job, in place of any other in the folder. Earlier results stay until the new ones are whole.
func (j *Spec) Run(ctx context.Context, s *Session, fit *restore.Fit) (*folder.Summary, error) {
	checkpoints := 2.0
	if j.Time > 0 && j.Time < j.CheckpointEvery {
		checkpoints = 1
	}
	if err := s.Out.Reserve(j.diskBytes(j.Shape(fit), checkpoints)); err != nil {
		return nil, err
	}
	if err := s.Out.MayBegin(j.fileNames()...); err != nil {
		return nil, err
	}
	// An earlier job keeps its checkpoint until this one has shown that it can run.
	if err := s.Out.SwitchJob(j.store(fit)); err != nil {
		return nil, err
	}
	summary, err := j.start(ctx, s, fit)
	if summary == nil && !s.Out.Owns(CheckpointName) {
		err = s.Out.Abandon(err)
	}
	return summary, err
}

// fileNames lets a run find a file of the user's in its way before it has begun, and not only at its end.
func (j *Spec) fileNames() []string {
	names := slices.Concat(ownFiles, j.resultNames())
	for _, name := range folder.FitMaps {
		if _, given := j.Map(name); given || name.OfPrior() && j.Prior == restore.Adaptive {
			names = append(names, mapFile(name)+".npy")
		}
	}
	return slices.DeleteFunc(names, func(name string) bool {
		return name == CheckpointName && !j.checkpoints() || name == startName+".npy" && j.Sampler == restore.Mode
	})
}

// start runs a stored job from its beginning.
func (j *Spec) start(ctx context.Context, s *Session, fit *restore.Fit) (*folder.Summary, error) {
	if j.checkpoints() {
		if err := s.Out.ClaimCheckpoint(CheckpointName); err != nil {
			return nil, err
		}
	}
	return j.proceed(ctx, s, fit, false, j.Limits)
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func (j *Spec) checkpoints() bool { return j.Sampler != restore.Mode && !j.NoCheckpoint && !j.quick() }

// checkpoint returns its path, or nothing.
func (j *Spec) checkpoint(s *Session) string {
	if !j.checkpoints() {
		return ""
	}
	return filepath.Join(s.Out.Path, CheckpointName)
}

// CheckResumable refuses a run that was told to keep no checkpoint.
func (j *Spec) CheckResumable(dir string) error {
	if j.NoCheckpoint && j.Sampler != restore.Mode && !j.Quick && !j.deepened {
		return fmt.Errorf("%s was sampled with --no-checkpoint, so its chains are gone: run it again without that flag", dir)
	}
	return nil
}

// Finished returns the summary of the job in a folder if that has reached its end, and otherwise nil.
func Finished(dir string) *folder.Summary {
	s := new(folder.Summary)
	if folder.ReadJSON(filepath.Join(dir, folder.SummaryName), s) != nil || !s.Finished || folder.Replacing(dir) {
		return nil
	}
	return s
}

// Resume goes on with a job that was loaded from the session's folder. With no
// limits it finishes what was asked before. Otherwise Time counts from now.
func (j *Spec) Resume(ctx context.Context, s *Session, fit *restore.Fit, limits Limits) (*folder.Summary, error) {
	if err := errors.Join(j.Afford(picture.ShapeOf(fit.Observed), picture.ShapeOf(fit.PSF), s.Workers), s.Out.Reserve(j.diskBytes(j.Shape(fit), 1))); err != nil {
		return nil, err
	}
	if err := s.Out.MayWrite(j.resultNames()...); err != nil {
		return nil, err
	}
	if j.checkpoints() && exists(j.checkpoint(s)) {
		return j.proceed(ctx, s, fit, true, limits)
	}
	if summary := Finished(s.Out.Path); j.checkpoints() && summary != nil && summary.Draws > 0 {
		return nil, fmt.Errorf("%s has no %s, and starting afresh would replace its finished results: restore it from a copy, or repeat the run with --overwrite",
			s.Out.Path, CheckpointName)
	}
	if limits != (Limits{}) {
		if err := j.CheckResumable(s.Out.Path); err != nil {
			return nil, err
		}
		j.Limits = limits
	}
	if limits != (Limits{}) || j.deepened {
		if err := j.update(s.Out, fit, j.Maps); err != nil {
			return nil, err
		}
	}
	return j.start(ctx, s, fit)
}

// Shape returns that of the results.
func (j *Spec) Shape(fit *restore.Fit) imageio.Shape {
	return j.Upsampled(picture.ShapeOf(fit.Observed))
}

// sampler returns that of this session.
func (j *Spec) sampler() restore.Sampler {
	if j.quick() {
		return restore.Quick
	}
	return j.Sampler
}

func (j *Spec) settings(s *Session, limits Limits) restore.Settings {
	settings := restore.Settings{Method: j.Method, Questions: j.Questions, Settings: chain.Settings{
		Time: s.left(limits.Time), ESS: limits.ESS, Draws: limits.Draws,
		Seed: j.Seed, Chains: j.Chains, Workers: s.Workers, SaveDraws: (j.SaveDraws + j.Chains - 1) / j.Chains,
		Checkpoint: j.checkpoint(s), CheckpointEvery: j.CheckpointEvery, Stop: s.Stop, Progress: s.Progress,
	}}
	settings.Sampler = j.sampler()
	if settings.Controls = j.Controls.Controls(); j.Piece != nil { // the pieces of one run are independent
		settings.Seed ^= uint64(j.Piece.Number) << 40
	}
	return settings
}

func (j *Spec) proceed(ctx context.Context, s *Session, fit *restore.Fit, resume bool, limits Limits) (*folder.Summary, error) {
	if j.Piece != nil && j.Piece.Blank {
		return j.leaveBlank(s)
	}
	if j.quick() {
		return j.approximate(ctx, s, fit)
	}
	settings, pending, stored := j.settings(s, limits), fit.Pending(), j.Maps
	preview := &previewer{Spec: j, session: s, shape: j.Shape(fit)}
	if j.Piece == nil && j.Sampler != restore.Mode && s.Say != nil {
		preview.forecast = j.forecast(preview.shape, picture.ShapeOf(fit.PSF), limits, s.Workers)
		settings.Progress = func(state chain.Progress) {
			preview.refresh(state)
			s.Progress(state)
		}
	}
	settings.Resume = resume
	settings.Ready = func(fit *restore.Fit, sampler restore.Sampler) error {
		j.Take(fit)
		changed := pending || fit.First.Mean != nil || sampler != j.Sampler // a later release might choose otherwise
		j.Sampler, fit.Observed = sampler, nil                              // the sampler has its own copy
		if engine.Closed(s.Stop) {                                          // a stop leaves the estimates rough, so a resumed run makes its own
			return nil
		}
		if changed {
			if err := j.update(s.Out, fit, stored); err != nil {
				return err
			}
		}
		preview.first(fit.First)
		fit.First.Mean, fit.First.SD = nil, nil // the chains need the room
		return nil
	}
	result, err := fit.Sample(ctx, settings)
	if result == nil {
		return nil, j.Explain(err)
	}
	summary := j.summary(s)
	switch {
	case j.Sampler == restore.Mode:
		result.Elapsed = time.Since(s.Began)
	case result.Stopped && j.NoCheckpoint:
		summary.Warn("the run was stopped before its end, and has no checkpoint to go on from")
	case result.Stopped:
		summary.Warn("the run was stopped before its end: deblur resume will finish it")
	}
	j.addResults(s.Out, summary, result)
	switch writeErr := s.Out.ReplaceResults(); {
	case errors.Is(writeErr, folder.ErrInTheWay) && s.Out.Owns(CheckpointName):
		return nil, fmt.Errorf("%w, and then deblur resume will write the results", writeErr)
	case errors.Is(writeErr, atomicfile.ErrWrite) && s.Out.Owns(CheckpointName):
		return nil, fmt.Errorf("%w: make room, and deblur resume will go on from the last checkpoint", writeErr)
	case writeErr != nil:
		return nil, writeErr
	case err != nil:
		return summary, fmt.Errorf("the results are written, but the run cannot be resumed from its end: %w", err)
	}
	return summary, nil
}
