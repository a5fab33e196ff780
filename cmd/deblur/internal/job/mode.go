package job

import (
	"context"
	"time"

	"example.com/carom/cmd/deblur/internal/folder"
)

func (j *Job) findMode(ctx context.Context, s *Session, limit time.Duration) (*folder.Summary, error) {
	posteriors, err := j.posteriors()
	if err != nil {
		return nil, err
	}
	summary, image := j.summary(s), *j.Observed
	summary.Finished, image.Channels = true, nil
	for k, posterior := range posteriors {
		share := portion(limit, float64(k+1)/float64(len(posteriors)))
		mode, err := posterior.Mode(ctx, s.effort(share))
		if err != nil {
			return nil, err
		}
		image.Channels = append(image.Channels, mode.Image)
		summary.Iterations += mode.Iterations
		summary.Finished = summary.Finished && mode.Converged
	}
	if len(j.Regions) > 0 || j.SaveDraws > 0 {
		summary.Warnings = append(summary.Warnings, "the mode has no draws, so --region, --brighter and --save-draws are left out")
	}
	if !summary.Finished {
		summary.Warnings = append(summary.Warnings, "the search for the mode ended before it had converged: allow more time if you set a limit, and otherwise take the posterior mean")
	}
	summary.Seconds = time.Since(s.Began).Seconds()
	summary.GradientsPerSecond = float64(summary.Iterations) / summary.Seconds
	j.addArray(s.Out, summary, "map", &image)
	j.addEstimate(s.Out, summary, "map", &image)
	folder.AddJSON(s.Out, folder.SummaryName, summary)
	if err := s.Out.ReplaceResults(); err != nil {
		return nil, err
	}
	return summary, nil
}
