package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/cmd/deblur/internal/job"
	"example.com/carom/internal/engine"
	"example.com/carom/restore"
)

// A stackAxis is one of the words of --each.
type stackAxis string

const (
	timepointAxis stackAxis = "timepoint"
	channelAxis   stackAxis = "channel"
	planeAxis     stackAxis = "plane"
)

// A stackPart is one image of a file, with the name of its folder.
type stackPart struct {
	name    string
	reading readingFlags
}

// parts returns the images of a file along some axes, timepoints outermost.
func (f readingFlags) parts(path string, axes []stackAxis) ([]stackPart, error) {
	const mostParts = 100_000
	layout, err := f.layout(path)
	if err != nil {
		return nil, f.explain(err, path, "--page")
	}
	parts := []stackPart{{reading: f}}
	for _, a := range []struct {
		name   stackAxis
		length int
		flag   func(*readingFlags) *count
	}{
		{timepointAxis, layout.Timepoints, func(f *readingFlags) *count { return &f.Timepoint }},
		{channelAxis, layout.Channels, func(f *readingFlags) *count { return &f.Channel }},
		{planeAxis, layout.Planes, func(f *readingFlags) *count { return &f.Page }},
	} {
		switch {
		case !slices.Contains(axes, a.name):
			continue
		case *a.flag(&f) != 0:
			return nil, usagef("--each %s takes every %[1]s, so leave out the flag that picks one", a.name)
		case layout.Extensions != "":
			return nil, f.asVolume(true).explain(&layout, path, "--page")
		case a.length == 0:
			return nil, fmt.Errorf("%s does not say how its %d images are laid out: pick one at a time with --page N", path, layout.Pages)
		case a.length == 1 && layout.Pages > 1 && len(axes) == 1:
			return nil, fmt.Errorf("%s has one %s, and %s: give --each another axis", path, a.name, strings.TrimPrefix(layout.Error(), "it "))
		case a.length > mostParts/len(parts):
			return nil, fmt.Errorf("%s has over %d images, which are too many for --each: split it", path, mostParts)
		}
		var finer []stackPart
		for _, whole := range parts {
			for n := 1; n <= a.length; n++ {
				name := fmt.Sprintf("%s_%s_%0*d", whole.name, a.name, len(strconv.Itoa(a.length)), n)
				p := stackPart{strings.TrimPrefix(name, "_"), whole.reading}
				if a.length > 1 {
					*a.flag(&p.reading) = count(n)
				}
				finer = append(finer, p)
			}
		}
		parts = finer
	}
	if slices.Contains(axes, planeAxis) { // pages are planes only once the other axes are picked
		planes := parts[0].reading.asVolume(true)
		planes.Page = 0
		if _, err := planes.header(path); err != nil {
			return nil, planes.explain(err, path, "--page")
		}
	}
	return parts, nil
}

// runEach restores the parts of a file in turn. One that fails does not hold up the others.
func (s *sampleCommand) runEach(ctx context.Context, c *console) error {
	if s.Pieces.Piece.of > 0 {
		return usagef("--piece is of one picture: pick that in place of --each")
	}
	parts, err := s.Problem.Reading.parts(s.Problem.Input, s.Each)
	if err != nil {
		return err
	}
	var failures []error
	for k, p := range parts {
		one := *s
		one.Problem.Reading, one.Out.Output = p.reading, filepath.Join(s.Out.Output, p.name)
		if !s.Session.Quiet {
			fmt.Fprintf(c.out, "%s (%d of %d)\n", p.name, k+1, len(parts))
		}
		c.began = time.Now()
		if err := one.runOrFinish(ctx, c); err != nil && !errors.Is(err, errStoppedEarly) {
			if _, usage := errors.AsType[usageError](err); usage {
				return err
			}
			failures = append(failures, fmt.Errorf("%s: %w", p.name, err))
		}
		if engine.Closed(stopOnSignal()) {
			c.warn(fmt.Sprintf("stopped at %s, part %d of %d: the same command will go on from there", p.name, k+1, len(parts)))
			break
		}
	}
	if len(failures) > 0 {
		return fmt.Errorf("%d of %d parts failed, first %w", len(failures), len(parts), failures[0])
	}
	return nil
}

// runOrFinish begins a run, unless the folder holds just that one. It then does only what is left.
func (s *sampleCommand) runOrFinish(ctx context.Context, c *console) error {
	if err := folder.Recover(s.Out.Output); err != nil {
		return err
	}
	j, err := unlessStopped(ctx, func(ctx context.Context) (calibrated, error) { return s.prepare(ctx, c) })
	if _, tooLarge := errors.AsType[job.TooLarge](err); tooLarge {
		return s.runOrFinishTurns(ctx, c, err)
	}
	if err != nil {
		return err
	}
	earlier, fit, err := job.Load(s.Out.Output)
	if err != nil || essence(earlier.Command) != essence(j.spec.Command) || !slices.Equal(earlier.Regions, j.spec.Regions) || !j.hasInputsOf(*fit) {
		return s.begin(ctx, c, j)
	}
	if summary := job.Finished(s.Out.Output); summary != nil && summary.Command == earlier.Command {
		return nil
	}
	return (&resumeCommand{Dir: s.Out.Output, sessionFlags: s.Session, again: true}).Run(ctx, c)
}

// hasInputsOf reports whether the same command read the same files for another fit.
func (j calibrated) hasInputsOf(other restore.Fit) bool {
	other.Sigma, other.Alpha = j.fit.Sigma, j.fit.Alpha // which it may have estimated since
	for _, name := range folder.FitMaps {
		if source, _ := j.spec.Map(name); source.File == "" {
			*name.In(&other.Maps) = *name.In(&j.fit.Maps)
		}
	}
	return other.Fingerprint() == j.fit.Fingerprint()
}

var incidentalFlags = regexp.MustCompile(` (--overwrite|--quiet|-q|--workers[ =]\d+)\b`)

// essence leaves out of a command the flags that do not change its results.
func essence(command string) string { return incidentalFlags.ReplaceAllString(command, "") }

// eachCommand returns the command that made the parts in a folder, or "".
func eachCommand(dir string) string {
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		var spec job.Spec
		if folder.ReadJSON(filepath.Join(dir, e.Name(), job.SpecName), &spec) == nil && strings.Contains(spec.Command, " --each") {
			return spec.Command
		}
	}
	return ""
}
