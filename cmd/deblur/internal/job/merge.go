package job

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/chain"
	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/imageio"
)

// Merge pools the runs in some folders, and writes the result as the first of them would have.
func Merge(ctx context.Context, s *Session, command string, dirs []string) (*folder.Summary, error) {
	var first *Job
	var checkpoints, samplers []string
	seeds, chains := map[uint64]string{}, 0
	for _, dir := range dirs {
		j, err := Load(dir)
		if err != nil {
			return nil, err
		}
		checkpoint := filepath.Join(dir, CheckpointName)
		if j.Sampler == Mode {
			return nil, fmt.Errorf("%s holds a mode, which has no draws to merge: leave it out", dir)
		}
		if !exists(checkpoint) {
			return nil, fmt.Errorf("%s has no %s, so it has no draws to merge: finish it with deblur resume",
				dir, CheckpointName)
		}
		if first == nil {
			first = j
		}
		if difference := first.differs(j); difference != "" {
			return nil, fmt.Errorf("%s and %s cannot be merged: %s", dirs[0], dir, difference)
		}
		if other, repeated := seeds[j.Seed]; repeated {
			return nil, fmt.Errorf("%s and %s have the same seed, %d, so they are not independent: give each run its own --seed",
				other, dir, j.Seed)
		}
		checkpoints, seeds[j.Seed], chains = append(checkpoints, checkpoint), dir, chains+j.Chains
		if !slices.Contains(samplers, string(j.Sampler)) {
			samplers = append(samplers, string(j.Sampler))
		}
	}
	first.Chains = chains
	if err := first.Afford(first.shape(), 1, 1, 1); err != nil {
		return nil, err
	}
	result, err := chain.Merge(ctx, checkpoints...)
	if err != nil {
		return nil, err
	}
	if views, err := first.views(); err != nil || len(views) != len(result.Views) ||
		len(result.Mean) != len(folder.Values(first.Observed)) {
		return nil, fmt.Errorf("the %s in %s is not that of its job: restore it from a copy", CheckpointName, dirs[0])
	}
	summary := first.summary(s)
	summary.Command, summary.Merged, summary.Sampler = command, dirs, strings.Join(samplers, "+")
	return summary, first.write(s.Out, summary, result, nil)
}

// SameProblem reports whether another job has the same observations, PSF and boundary.
func (j *Job) SameProblem(other *Job) bool {
	same := func(a, b *imageio.Image) bool {
		return folder.ShapeOf(a) == folder.ShapeOf(b) && floats.Same(folder.Values(a), folder.Values(b))
	}
	return same(j.Observed, other.Observed) && same(j.Kernel, other.Kernel) && j.Boundary == other.Boundary
}

// differs says how another job is unlike this one, and what to do about it, or returns "".
func (j *Job) differs(other *Job) string {
	switch {
	case !j.SameProblem(other):
		return "they are of different problems, so run both with the same picture, mask, PSF and boundary"
	case j.Sigma != other.Sigma || j.Alpha != other.Alpha:
		return fmt.Sprintf("one has sigma %g and alpha %g and the other %g and %g, which are different posteriors, so give every run --sigma %[1]g --alpha %[2]g",
			j.Sigma, j.Alpha, other.Sigma, other.Alpha)
	case !slices.Equal(j.Scales, other.Scales) || !slices.Equal(j.Regions, other.Regions) ||
		!slices.Equal(j.Comparisons, other.Comparisons):
		return "they answer different questions, so give every run the same --scales, --region and --brighter"
	}
	return ""
}
