package main

import (
	"context"
	"path/filepath"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/cmd/deblur/internal/job"
	"example.com/carom/cmd/deblur/internal/machine"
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
	var inputs []string
	for _, dir := range m.Dirs {
		inputs = append(inputs, filepath.Join(dir, job.CheckpointName), filepath.Join(dir, job.TurnsName))
	}
	out, err := m.open(inputs...)
	if err != nil {
		return err
	}
	defer out.Close()
	session := sessionFlags{Quiet: m.Quiet}
	merger := job.Merger{Command: c.command(), Dirs: m.Dirs, SkipUnusable: m.SkipUnusable}
	return session.conduct(c, out, func(s *job.Session) (*folder.Summary, error) { return merger.Run(ctx, s) })
}
