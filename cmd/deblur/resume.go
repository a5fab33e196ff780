package main

import (
	"cmp"
	"context"
	"fmt"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/cmd/deblur/internal/job"
	"example.com/carom/internal/machine"
)

type resumeCommand struct {
	Dir string `arg:"" help:"The folder of a run. With no limit it finishes what was asked, and after --quick it goes on to sample. --time adds to the run, and --ess and --draws are totals."`
	limitFlags
	sessionFlags
	memoryFlag
	// again means that the first command was repeated, so a run without a checkpoint may start afresh.
	again bool
}

func (r *resumeCommand) Run(ctx context.Context, c *console) error {
	out, err := folder.Open(r.Dir)
	if err != nil {
		return err
	}
	defer out.Close()
	turns, err := job.LoadTurns(r.Dir)
	if err != nil {
		return err
	}
	// A quick run that was broken off is only finished, unless a limit asks for draws.
	deepen := !r.again && (job.Finished(r.Dir) != nil || r.limits() != job.Limits{})
	// v0.1.0 leaves pieces.json behind when it overwrites a folder.
	if machine.Cap(int64(r.Memory)); turns != nil && !out.Owns(job.SpecName) {
		machine.Cap(cmp.Or(int64(r.Memory), turns.Memory))
		if deepen {
			if err := turns.Deepen(out); err != nil {
				return err
			}
		}
		return r.conduct(c, out, func(session *job.Session) (*folder.Summary, error) { return turns.Run(ctx, session, r.limits()) })
	}
	j, fit, err := job.Load(r.Dir)
	if err != nil {
		if command := eachCommand(r.Dir); command != "" {
			return fmt.Errorf("%s holds a run for each part of a file: resume one of its folders, or finish all with %s", r.Dir, essence(command))
		}
		return err
	}
	if deepen {
		j.Deepen()
	}
	if err := j.CheckResumable(r.Dir); err != nil && !r.again {
		return err
	}
	return r.conduct(c, out, func(session *job.Session) (*folder.Summary, error) { return j.Resume(ctx, session, fit, r.limits()) })
}
