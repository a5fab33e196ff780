package job

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"example.com/carom/chain"
	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/restore"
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
	*Spec
	restore.Fingerprint
}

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
	fit, parts, err := m.gather(m.Dirs)
	if err != nil {
		return nil, err
	}
	if err := s.Out.MayBegin(parts[0].resultNames()...); err != nil {
		return nil, err
	}
	result, err := pool(ctx, fit, parts)
	if err != nil && m.SkipUnusable {
		// Only now is it worth reading each checkpoint by itself.
		if fit, parts, err = m.gather(m.usable(ctx, parts)); err == nil {
			result, err = pool(ctx, fit, parts)
		}
	}
	if err != nil {
		return nil, err
	}
	summary := m.summary(parts[0].summary(s), parts, result.Stopped)
	result.Stopped = result.Stopped || len(m.skipped) > 0
	parts[0].addResults(s.Out, summary, result)
	if err := s.Out.ReplaceAll(); err != nil {
		return nil, err
	}
	return summary, nil
}

// gather checks that the runs belong together, and that they fit in memory. It returns the fit that they share.
func (m *Merger) gather(dirs []string) (shared *restore.Fit, parts []part, _ error) {
	for _, dir := range dirs {
		j, fit, err := Load(dir)
		if err == nil {
			err = j.checkMergeable(dir)
		}
		if err != nil && m.SkipUnusable {
			m.skipped = append(m.skipped, err)
			continue
		}
		if err != nil {
			return nil, nil, err
		}
		shared, parts = cmp.Or(shared, fit), append(parts, part{dir, j, fit.Fingerprint()})
		if difference := parts[0].differs(parts[len(parts)-1]); difference != "" {
			return nil, nil, fmt.Errorf("%s and %s cannot be merged: %s", parts[0].dir, dir, difference)
		}
		if k := slices.IndexFunc(parts, func(p part) bool { return p.Seed == j.Seed }); k < len(parts)-1 {
			return nil, nil, fmt.Errorf("%s and %s have the same seed, %d, so they are not independent: give each run its own --seed",
				parts[k].dir, dir, j.Seed)
		}
	}
	if shared == nil {
		return nil, nil, fmt.Errorf("none of the runs can be merged: %w", m.skipped[0])
	}
	return shared, parts, affordMerge(parts[0].Shape(shared), parts)
}

func (j *Spec) checkMergeable(dir string) error {
	switch {
	case j.Sampler == restore.Mode:
		return fmt.Errorf("%s holds a mode, which has no draws to merge: leave it out", dir)
	case j.Quick:
		return fmt.Errorf("%s holds a --quick run, which has no draws to merge: sample it with deblur resume", dir)
	case !j.NoCheckpoint && !exists(filepath.Join(dir, CheckpointName)):
		return fmt.Errorf("%s has no %s, so it has no draws to merge: finish it with deblur resume", dir, CheckpointName)
	}
	return j.CheckResumable(dir)
}

func pool(ctx context.Context, fit *restore.Fit, parts []part) (*restore.Result, error) {
	var checkpoints []string
	for _, p := range parts {
		checkpoints = append(checkpoints, filepath.Join(p.dir, CheckpointName))
	}
	return fit.Merge(ctx, parts[0].Questions, checkpoints...)
}

// usable returns the folders whose checkpoints give a result, and skips the others.
func (m *Merger) usable(ctx context.Context, parts []part) (dirs []string) {
	for _, p := range parts {
		if _, err := chain.Merge(ctx, filepath.Join(p.dir, CheckpointName)); err != nil {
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
		s.Warn(fmt.Sprintf("a run is left out: %v", reason))
	}
	if stopped {
		s.Warn("not all the runs had reached their end: finish them with deblur resume, and merge again")
	}
	return s
}

// SameData lists what two runs must agree in, beside their weights.
const SameData = "picture, mask, PSF, boundary, rim, exposure, background, offset, upsampling, aspect, law of noise, gain, read noise, --gamma and --positive"

// differs says how another run is unlike this one, and what to do about it, or returns "".
func (p part) differs(other part) string {
	switch {
	case p.Crop.core() != other.Crop.core():
		return "they are of different crops, so give every run the same --crop"
	case p.Outliers != other.Outliers && min(p.Outliers, other.Outliers) == 0:
		return "only one treats outliers as missing, so give every run the same picture, and either --drop-outliers or --keep-outliers"
	case p.Data != other.Data:
		return "they are of different problems, so run both with the same " + SameData
	case p.Weights != other.Weights && p.Describe() == other.Describe():
		return "their maps differ, which makes different posteriors, so give every run " + p.WeightFlags(p.dir)
	case p.Weights != other.Weights:
		return fmt.Sprintf("one has %s and the other %s, which are different posteriors, so give every run %s",
			p.Describe(), other.Describe(), p.WeightFlags(p.dir))
	case !slices.Equal(p.Scales, other.Scales) || !slices.Equal(p.Regions, other.Regions) || !slices.Equal(p.Comparisons, other.Comparisons):
		return "they answer different questions, so give every run the same --scales, --region and --brighter"
	}
	return ""
}
