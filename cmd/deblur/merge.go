package main

import (
	"context"
	"path/filepath"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/cmd/deblur/internal/job"
	"example.com/carom/internal/machine"
)

type mergeCommand struct {
	Dirs []string `arg:"" name:"dir" help:"The folders of runs of one problem, each with its own seed, or of its pieces."`
	outputFlags
	memoryFlag
	SkipUnusable bool `help:"Leave out, with a warning, runs that have no draws yet or cannot be read."`
	Quiet        bool `short:"q" help:"No summary."`
}

func (m *mergeCommand) Run(ctx context.Context, c *console) error {
	machine.Cap(int64(m.Memory))
	out, err := m.open()
	if err != nil {
		return err
	}
	defer out.Close()
	for _, dir := range m.Dirs {
		if out.Holds(filepath.Join(dir, job.SpecName)) || out.Holds(filepath.Join(dir, job.TurnsName)) {
			return replacesInput(dir)
		}
	}
	session := sessionFlags{Quiet: m.Quiet}
	merger := job.Merger{Command: c.command(), Dirs: m.Dirs, SkipUnusable: m.SkipUnusable}
	return session.conduct(c, out, func(s *job.Session) (*folder.Summary, error) { return merger.Run(ctx, s) })
}
