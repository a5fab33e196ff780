package job

import (
	"encoding/json"
	"fmt"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/picture"
	"example.com/carom/internal/piece"
	"example.com/carom/restore"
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
	Request string          `json:"request"`
	Survey  json.RawMessage `json:"survey,omitzero"`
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

// pieces is for the summary.
func (j *Spec) pieces() *folder.Pieces {
	p := j.Piece
	if p == nil {
		return nil
	}
	return &folder.Pieces{Count: p.Len(), Grid: j.list(p.Counts), Margin: j.list(p.Margin), Number: p.Number, Origin: j.list(p.Origin)}
}

func (p *Piece) part() *restore.Part {
	return &restore.Part{Held: picture.Part(p.held()), Core: picture.Part(p.core())}
}

// list returns a point as summaries show it.
func (j *Spec) list(p box.Point) []int {
	if j.Planes == 0 {
		return []int{p.Y, p.X}
	}
	return []int{p.Z, p.Y, p.X}
}

func (j *Spec) place(p box.Point) restore.Place {
	return restore.Place{Plane: p.Z, Row: p.Y, Col: p.X, Volume: j.Planes > 0}
}

// leaveBlank ends a piece that has no observations.
func (j *Spec) leaveBlank(s *Session) (*folder.Summary, error) {
	summary := j.summary(s)
	summary.Finished, summary.Pieces.ExactWithin = true, true
	summary.Add("blank-piece", fmt.Sprintf("nothing is observed in the piece that begins at %s, so its results are NaN, "+
		"and any regions there are left out", j.place(j.Piece.Origin)))
	folder.AddJSON(s.Out, folder.SummaryName, summary)
	return summary, s.Out.ReplaceResults()
}
