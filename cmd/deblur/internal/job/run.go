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
	"example.com/carom/imaging"
	"example.com/carom/internal/atomicfile"
	"example.com/carom/internal/engine"
	"example.com/carom/prox/langevin"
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

func (s *Session) effort(limit time.Duration) imaging.Effort {
	return imaging.Effort{Time: s.left(limit), Workers: s.Workers, Stop: s.Stop}
}

// Run begins the job, in place of any other in the folder. Earlier results stay until the new ones are whole.
func (j *Job) Run(ctx context.Context, s *Session) (*folder.Summary, error) {
	checkpoints := 2.0
	if j.Time > 0 && j.Time < j.CheckpointEvery {
		checkpoints = 1
	}
	if err := s.Out.Reserve(j.diskBytes(checkpoints)); err != nil {
		return nil, err
	}
	if err := s.Out.MayWrite(j.fileNames()...); err != nil {
		return nil, fmt.Errorf("%w, or choose another folder", err)
	}
	// An earlier job keeps its checkpoint until this one has shown that it can run.
	if err := s.Out.SwitchJob(j.store); err != nil {
		return nil, err
	}
	summary, err := j.start(ctx, s)
	if summary == nil && !s.Out.Owns(CheckpointName) {
		err = s.Out.Abandon(err)
	}
	return summary, err
}

// fileNames lets a run find a file of the user's in its way before it has begun, and not only at its end.
func (j *Job) fileNames() []string {
	names := slices.Concat(ownFiles, j.resultNames())
	for name := range mapFields(new(imaging.Maps)) {
		if _, given := j.Map(name); given || name.OfPrior() && j.Prior == folder.Adaptive {
			names = append(names, mapFile(name)+".npy")
		}
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == CheckpointName && !j.checkpoints() })
}

// start runs a stored job from its beginning.
func (j *Job) start(ctx context.Context, s *Session) (*folder.Summary, error) {
	if j.checkpoints() {
		if err := s.Out.ClaimCheckpoint(CheckpointName); err != nil {
			return nil, err
		}
	}
	return j.proceed(ctx, s, chain.Run, j.Limits)
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func (s *Spec) checkpoints() bool { return s.Sampler != Mode && !s.NoCheckpoint }

// checkpoint returns its path, or nothing.
func (j *Job) checkpoint(s *Session) string {
	if !j.checkpoints() {
		return ""
	}
	return filepath.Join(s.Out.Path, CheckpointName)
}

// CheckResumable refuses a run that was told to keep no checkpoint.
func (s *Spec) CheckResumable(dir string) error {
	if s.NoCheckpoint && s.Sampler != Mode {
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
func (j *Job) Resume(ctx context.Context, s *Session, limits Limits) (*folder.Summary, error) {
	if err := errors.Join(j.Afford(folder.ShapeOf(j.Observed), folder.ShapeOf(j.Kernel), s.Workers), s.Out.Reserve(j.diskBytes(1))); err != nil {
		return nil, err
	}
	if err := s.Out.MayWrite(j.resultNames()...); err != nil {
		return nil, err
	}
	if j.checkpoints() && exists(j.checkpoint(s)) {
		return j.proceed(ctx, s, chain.Resume, limits)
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
		if err := j.storeSpec(s.Out); err != nil {
			return nil, err
		}
	}
	return j.start(ctx, s)
}

type driver func(context.Context, chain.Sampler, chain.Settings) (*chain.Result, error)

func (j *Job) proceed(ctx context.Context, s *Session, drive driver, limits Limits) (*folder.Summary, error) {
	if j.Piece != nil && j.Piece.Blank {
		return j.leaveBlank(s)
	}
	if j.SigmaPending() || j.PriorPending() {
		if err := j.Estimate(ctx, s.effort(portion(limits.Time, 0.4))); err != nil {
			return nil, err
		}
		// A stop leaves the estimates rough, so a resumed run makes its own.
		if !engine.Closed(s.Stop) {
			if err := j.storeSpec(s.Out); err != nil {
				return nil, err
			}
		}
	}
	if j.Sampler == Mode {
		return j.findMode(ctx, s, limits.Time)
	}
	asked := j.Sampler
	sampler, err := j.NewSampler()
	if err == nil && j.Sampler != asked && !engine.Closed(s.Stop) { // a later release might choose otherwise
		err = j.storeSpec(s.Out)
	}
	if err != nil {
		return nil, err
	}
	views, err := j.views()
	if err != nil {
		return nil, err
	}
	j.Observed = nil // the sampler has its own copy, and the folder keeps one for the results
	result, err := drive(ctx, sampler, chain.Settings{
		Time: s.left(limits.Time), ESS: limits.ESS, Draws: limits.Draws,
		Seed: j.chainSeed(), Chains: j.Chains, Workers: s.Workers, SaveDraws: (j.SaveDraws + j.Chains - 1) / j.Chains, Views: views,
		Checkpoint: j.checkpoint(s), CheckpointEvery: j.CheckpointEvery, Stop: s.Stop, Progress: s.Progress,
	})
	if result == nil {
		return nil, Explain(err)
	}
	if err := j.readObserved(s.Out.Path); err != nil {
		return nil, err
	}
	summary := j.summary(s)
	if result.Stopped && j.NoCheckpoint {
		summary.Warnings = append(summary.Warnings, "the run was stopped before its end, and has no checkpoint to go on from")
	} else if result.Stopped {
		summary.Warnings = append(summary.Warnings, "the run was stopped before its end: deblur resume will finish it")
	}
	writeErr := j.addResults(s.Out, summary, result)
	if writeErr == nil {
		writeErr = s.Out.ReplaceResults()
	}
	if errors.Is(writeErr, folder.ErrInTheWay) && s.Out.Owns(CheckpointName) {
		writeErr = fmt.Errorf("%w, and then deblur resume will write the results", writeErr)
	} else if errors.Is(writeErr, atomicfile.ErrWrite) && s.Out.Owns(CheckpointName) {
		writeErr = fmt.Errorf("%w: make room, and deblur resume will go on from the last checkpoint", writeErr)
	}
	if writeErr != nil {
		return nil, writeErr
	}
	if err != nil {
		err = fmt.Errorf("the results are written, but the run cannot be resumed from its end: %w", err)
	}
	return summary, err
}

// Explain adds the cure to a sampler's error, in terms of the command's flags.
func Explain(err error) error {
	if errors.Is(err, langevin.ErrDiverged) {
		return fmt.Errorf("%w: lower --step, or leave it out", err)
	}
	return err
}
