package main

import (
	"context"
	"path/filepath"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/cmd/deblur/internal/job"
)

type mergeCommand struct {
	Dirs []string `arg:"" name:"dir" help:"The folders of runs of one problem, each with its own seed."`
	outputFlags
	SkipUnusable bool `help:"Leave out, with a warning, runs that have no draws yet or cannot be read."`
	Quiet        bool `short:"q" help:"No summary."`
}

func (m *mergeCommand) Run(ctx context.Context, c *console) error {
	var inputs []string
	for _, dir := range m.Dirs {
		inputs = append(inputs, filepath.Join(dir, job.CheckpointName))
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
