package job

import (
	"context"
	"strings"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/restore"
)

// quick reports whether this session stops at the first picture.
func (j *Spec) quick() bool { return j.Quick || j.previewing }

// Deepen has a quick job go on to sample, once it is resumed.
func (j *Spec) Deepen() {
	if j.Quick {
		j.Quick, j.deepened, j.Command = false, true, withoutQuick(j.Command)
	}
}

func withoutQuick(command string) string {
	return strings.TrimSpace(strings.Replace(command+" ", " --quick ", " ", 1))
}

// approximate writes the first picture as the results. The estimates are stored after
// those, since a stored fit lacks the picture: a break in between only has them made again.
func (j *Spec) approximate(ctx context.Context, s *Session, fit *restore.Fit) (*folder.Summary, error) {
	stored := j.Maps
	result, err := fit.Sample(ctx, j.settings(s, j.Limits))
	if err != nil {
		return nil, j.Explain(err)
	}
	j.Take(fit)
	summary := j.summary(s)
	if result.Stopped {
		summary.Warn("the run was stopped before its end: deblur resume will finish it")
	}
	j.addResults(s.Out, summary, result)
	if err := s.Out.ReplaceResults(); err != nil {
		return nil, err
	}
	if result.Stopped || j.Quick && j.NoCheckpoint {
		return summary, nil
	}
	return summary, j.update(s.Out, fit, stored)
}
