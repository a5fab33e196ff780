package job

import (
	"context"
	"fmt"

	"example.com/carom/cmd/deblur/internal/diagnose"
	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/cmd/deblur/internal/piece"
	"example.com/carom/cmd/deblur/internal/region"
	"example.com/carom/imageio"
	"example.com/carom/imaging"
	"example.com/carom/internal/estimate/weights"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/problem"
)

// A Piece is a job's place in a larger picture. Its arrays cover all that it holds, but those of its scales only its core.
type Piece struct {
	piece.Plan
	// Number counts from 1.
	Number int `json:"number"`
	// Origin and Size are of the observations that it holds.
	Origin box.Point `json:"origin"`
	Size   box.Point `json:"size"`
	// Request is the same for all the pieces of one problem.
	Request string         `json:"request"`
	Survey  weights.Survey `json:"survey,omitzero"`
	// Regions and Comparisons are the places of the job's among all. Any further regions are only there to be compared with.
	Regions     []int `json:"regions,omitzero"`
	Comparisons []int `json:"comparisons,omitzero"`
	// Blank is true if it has no observations, and so no results.
	Blank bool `json:"blank,omitzero"`

	borrowed []int
	widest   string // the last region that it had to grow for
}

// The arrays that only a piece has, for the report on the whole.
const drawName, signalName, residualsName = "draw", "signal", "residuals"

func (p *Piece) held() box.Box { return box.At(p.Origin, p.Size) }

func (p *Piece) core() box.Box { return p.Core(p.Number - 1) }

func (p *Piece) valid() bool {
	return p.Valid() && p.Len() <= MostPieces && p.Number >= 1 && p.Number <= p.Len() && p.core().In(p.held()) && p.held().In(box.Sized(p.Whole))
}

// origin returns where the job's observations begin in the whole picture.
func (s *Spec) origin() box.Point {
	if s.Piece == nil {
		return box.Point{}
	}
	return s.Piece.Origin
}

// window names the job's pixels by their place in the whole picture, on a grid so many times finer than the observations.
func (j *Job) window(bin int) diagnose.Window {
	return diagnose.Window{Box: finerBox(box.At(j.origin(), extent(folder.ShapeOf(j.Observed))), bin), Volume: j.Planes > 0}
}

// core returns the part of the job's results that it answers for.
func (j *Job) core() region.Box {
	if j.Piece == nil {
		return regionBox(box.Sized(extent(j.Shape())))
	}
	return regionBox(finerBox(j.Piece.core().Sub(j.Piece.Origin), j.Bin()))
}

func (j *Job) coreShape() imageio.Shape {
	core := j.core()
	return shapeOf(box.Pt(core.Cols, core.Rows, core.Planes), len(j.Observed.Channels))
}

// chainSeed keeps the pieces of one run independent.
func (s *Spec) chainSeed() uint64 {
	if s.Piece == nil {
		return s.Seed
	}
	return s.Seed ^ uint64(s.Piece.Number)<<40
}

// pieces is for the summary.
func (s *Spec) pieces() *folder.Pieces {
	p := s.Piece
	if p == nil {
		return nil
	}
	return &folder.Pieces{Count: p.Len(), Grid: s.list(p.Counts), Margin: s.list(p.Margin), Number: p.Number, Origin: s.list(p.Origin)}
}

// leaveBlank ends a piece that has no observations.
func (j *Job) leaveBlank(s *Session) (*folder.Summary, error) {
	summary := j.summary(s)
	summary.Finished, summary.Pieces.ExactWithin = true, true
	summary.Warnings = append(summary.Warnings, fmt.Sprintf("nothing is observed in the piece that begins at %s, so its results are NaN, "+
		"and any regions there are left out", j.window(1).Place(0, 0)))
	folder.AddJSON(s.Out, folder.SummaryName, summary)
	return summary, s.Out.ReplaceResults()
}

// adapt finds the adaptive prior, which for a piece follows the survey.
func (j *Job) adapt(ctx context.Context, problems []imaging.Problem, effort imaging.Effort) (imaging.Fit, error) {
	var part *weights.Piece
	if j.Piece != nil {
		if err := j.Piece.Survey.Migrate(len(problems), problems[0].Positive || problems[0].Noise == imaging.Poisson, j.Planes > 1); err != nil {
			return imaging.Fit{}, err
		}
		part = &weights.Piece{Survey: j.Piece.Survey, Origin: finer(j.Piece.Origin, j.Bin())}
	}
	adapted, err := problem.Adapt(ctx, problem.Colours(problems), problem.Effort(effort), part)
	for c, maps := range adapted.Maps {
		problems[c].Maps = maps
	}
	j.findings = adapted.Survey
	return imaging.Fit(adapted.Fit), err
}
