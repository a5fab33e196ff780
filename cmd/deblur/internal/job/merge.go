package job

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"example.com/carom/chain"
	"example.com/carom/cmd/deblur/internal/folder"
)

// A Merger pools the runs in some folders, or joins them if they are pieces.
type Merger struct {
	Command string
	Dirs    []string
	// SkipUnusable leaves out the runs that have no draws or cannot be read, which are otherwise an error.
	SkipUnusable bool

	skipped []error
}

// A part is one of the runs, without its arrays.
type part struct {
	dir string
	Spec
}

func (p part) checkpoint() string { return filepath.Join(p.dir, CheckpointName) }

// Run writes the result as the first of the runs would have.
func (m *Merger) Run(ctx context.Context, s *Session) (*folder.Summary, error) {
	var pieces []string
	for _, dir := range m.Dirs {
		if turns, _ := LoadTurns(dir); turns != nil { // if it is damaged, the folder holds no run
			pieces = append(pieces, turns.Dirs(dir)...)
		} else {
			pieces = append(pieces, dir)
		}
	}
	if slices.ContainsFunc(pieces, holdsPiece) {
		return m.join(s, pieces)
	}
	first, parts, err := m.gather(m.Dirs)
	if err != nil {
		return nil, err
	}
	if err := s.Out.MayWrite(first.resultNames()...); err != nil {
		return nil, fmt.Errorf("%w, or choose another folder", err)
	}
	result, err := pool(ctx, parts...)
	if err != nil && m.SkipUnusable {
		// Only now is it worth reading each checkpoint by itself.
		if first, parts, err = m.gather(m.usable(ctx, parts)); err == nil {
			result, err = pool(ctx, parts...)
		}
	}
	if err != nil {
		return nil, err
	}
	if views, err := first.views(); err != nil || len(views) != len(result.Views) ||
		len(result.Mean) != int(values(first.Shape())) {
		return nil, fmt.Errorf("the %s in %s is not that of its job: restore it from a copy", CheckpointName, parts[0].dir)
	}
	summary := m.summary(first.summary(s), parts, result.Stopped)
	result.Stopped = result.Stopped || len(m.skipped) > 0
	if err := first.addResults(s.Out, summary, result); err != nil {
		return nil, err
	}
	if err := s.Out.ReplaceAll(); err != nil {
		return nil, err
	}
	return summary, nil
}

// gather checks that the runs belong together, and that they fit in memory.
func (m *Merger) gather(dirs []string) (first *Job, parts []part, _ error) {
	for _, dir := range dirs {
		j, err := loadPart(dir)
		if err != nil && m.SkipUnusable {
			m.skipped = append(m.skipped, err)
			continue
		}
		if err != nil {
			return nil, nil, err
		}
		if first == nil {
			first = j
		} else if difference := first.differs(j, parts[0].dir); difference != "" {
			return nil, nil, fmt.Errorf("%s and %s cannot be merged: %s", parts[0].dir, dir, difference)
		}
		if k := slices.IndexFunc(parts, func(p part) bool { return p.Seed == j.Seed }); k >= 0 {
			return nil, nil, fmt.Errorf("%s and %s have the same seed, %d, so they are not independent: give each run its own --seed",
				parts[k].dir, dir, j.Seed)
		}
		parts = append(parts, part{dir, j.Spec})
	}
	if first == nil {
		return nil, nil, fmt.Errorf("none of the runs can be merged: %w", m.skipped[0])
	}
	return first, parts, affordMerge(first.Shape(), parts)
}

func loadPart(dir string) (*Job, error) {
	j, err := LoadIfRoom(dir)
	switch {
	case err != nil:
		return nil, err
	case j.Sampler == Mode:
		return nil, fmt.Errorf("%s holds a mode, which has no draws to merge: leave it out", dir)
	case j.NoCheckpoint:
		return nil, j.CheckResumable(dir)
	case !exists(filepath.Join(dir, CheckpointName)):
		return nil, fmt.Errorf("%s has no %s, so it has no draws to merge: finish it with deblur resume", dir, CheckpointName)
	}
	return j, nil
}

func pool(ctx context.Context, parts ...part) (*chain.Result, error) {
	var checkpoints []string
	for _, p := range parts {
		checkpoints = append(checkpoints, p.checkpoint())
	}
	return chain.Merge(ctx, checkpoints...)
}

// usable returns the folders whose checkpoints give a result, and skips the others.
func (m *Merger) usable(ctx context.Context, parts []part) (dirs []string) {
	for _, p := range parts {
		if _, err := pool(ctx, p); err != nil {
			m.skipped = append(m.skipped, err)
		} else {
			dirs = append(dirs, p.dir)
		}
	}
	return dirs
}

// summary turns that of the first run into that of all.
func (m *Merger) summary(s *folder.Summary, parts []part, stopped bool) *folder.Summary {
	var samplers []string
	s.Command, s.Chains = m.Command, 0
	for _, p := range parts {
		s.Merged, s.Chains = append(s.Merged, p.dir), s.Chains+p.Chains
		if !slices.Contains(samplers, string(p.Sampler)) {
			samplers = append(samplers, string(p.Sampler))
		}
	}
	s.Sampler = strings.Join(samplers, "+")
	for _, reason := range m.skipped {
		s.Warnings = append(s.Warnings, fmt.Sprintf("a run is left out: %v", reason))
	}
	if stopped {
		s.Warnings = append(s.Warnings, "not all the runs had reached their end: finish them with deblur resume, and merge again")
	}
	return s
}

// differs says how another job is unlike this one, which is in dir, and what to do about it, or returns "".
func (j *Job) differs(other *Job, dir string) string {
	switch {
	case j.Outliers != other.Outliers && min(j.Outliers, other.Outliers) == 0:
		return "only one treats outliers as missing, so give every run the same picture, and either --drop-outliers or --keep-outliers"
	case !j.SameProblem(other):
		return "they are of different problems, so run both with the same picture, mask, PSF, boundary, background, offset, upsampling, aspect, law of noise, gain, read noise, --gamma and --positive"
	case !j.SameWeights(other) && j.Describe() == other.Describe():
		return "their maps differ, which makes different posteriors, so give every run " + j.WeightFlags(dir)
	case !j.SameWeights(other):
		return fmt.Sprintf("one has %s and the other %s, which are different posteriors, so give every run %s",
			j.Describe(), other.Describe(), j.WeightFlags(dir))
	case !slices.Equal(j.Scales, other.Scales) || !slices.Equal(j.Regions, other.Regions) ||
		!slices.Equal(j.Comparisons, other.Comparisons):
		return "they answer different questions, so give every run the same --scales, --region and --brighter"
	}
	return ""
}
