package job

import (
	"context"
	"fmt"
	"image"
	"math"

	"example.com/carom/imaging"
	"example.com/carom/internal/numeric/box"
)

const outlierNotice = "treated as missing, being too sharp to have come through this PSF"

// DropOutliers makes the observations missing that no picture could give through the PSF, and warns of them.
// It depends on no weight, seed or limit, so all runs of one picture are left with one problem.
func (j *Job) DropOutliers(ctx context.Context, workers int) error {
	problems, err := j.problems()
	if err != nil {
		return err
	}
	var first image.Point
	dropped := map[image.Point]bool{}
	for c, p := range problems {
		outliers, err := imaging.Outliers(ctx, p, imaging.Effort{Workers: workers})
		if err != nil {
			return j.locate(err, c)
		}
		for _, at := range outliers {
			j.Observed.Channels[c].Set(at.Y, at.X, math.NaN())
			if rows := j.window(1).Dy(); j.Piece != nil && !box.Pt(at.X, at.Y%rows, at.Y/rows).Add(j.origin()).In(j.Piece.core()) {
				continue // another piece counts it
			}
			if len(dropped) == 0 {
				first = at
			}
			dropped[at] = true
		}
	}
	if j.Outliers = len(dropped); j.Outliers == 0 {
		return nil
	}
	subject := fmt.Sprintf("%d pixels are", j.Outliers)
	if j.Outliers == 1 {
		subject = "1 pixel is"
	}
	j.Warnings = append(j.Warnings, fmt.Sprintf("%s "+outlierNotice+", as hot pixels, "+
		"cosmic rays and dead columns are: see %s (if they are real, the PSF is too wide; --keep-outliers turns this off)", subject,
		j.window(1).Place(first.Y, first.X)))
	return nil
}
