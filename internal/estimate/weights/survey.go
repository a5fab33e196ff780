package weights

import (
	"context"
	"math"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/pixel/forward"
	"example.com/carom/internal/random"
)

// A Survey is all that an adaptation found of a picture as a whole. The picture's pieces take those
// numbers in place of their own, and so come to the same weights where they overlap.
type Survey struct {
	Rounds int `json:"rounds"`
	// Findings are in the order in which they were needed.
	Findings []float64 `json:"findings"`
}

// A Part is an adaptation's place in a picture. The zero value is the whole, of which it makes a Survey.
type Part struct {
	Survey
	// Origin is the first pixel of the part's results, in the whole's.
	Origin box.Point

	used    int
	follows bool
}

// PieceOf returns a part that follows a survey.
func PieceOf(s Survey, origin box.Point) *Part {
	return &Part{Survey: s, Origin: origin, follows: true}
}

type partKey struct{}

// WithPart makes imaging.Adapt work as a part. The context carries it so that package imaging need not export the idea.
func WithPart(ctx context.Context, p *Part) context.Context {
	return context.WithValue(ctx, partKey{}, p)
}

// PartOf returns the part that WithPart gave, or else a new whole.
func PartOf(ctx context.Context) *Part {
	if p, _ := ctx.Value(partKey{}).(*Part); p != nil {
		return p
	}
	return new(Part)
}

// Follows reports whether the survey was made before.
func (p *Part) Follows() bool { return p.follows }

// Shared returns the whole's value of a number. The whole and its pieces must ask for the same numbers, in the same order.
func (p *Part) Shared(own float64) float64 {
	if math.IsNaN(own - own) { // as of a blank picture
		own = 0
	}
	if !p.follows {
		p.Findings = append(p.Findings, own)
	}
	if p.used++; p.used > len(p.Findings) {
		return own
	}
	return p.Findings[p.used-1]
}

// normals returns a source of variates for a model's grid that depend only on their place in the whole, and on the turn.
func (p *Part) normals(m *forward.Model, key random.Key) func([]float32) {
	var stream random.Stream
	var stretch [256]float32
	turn, size := 0, m.Size()
	return func(dst []float32) {
		turn++
		for row := range box.Sized(size).Rows {
			line, at := dst[size.Index(row):][:size.X], row.Add(p.Origin)
			for len(line) > 0 {
				stream.Reset(key.Child(turn).Child(at.Z).Child(at.Y).Child(at.X / len(stretch)))
				stream.Normals(stretch[:])
				n := copy(line, stretch[at.X%len(stretch):])
				line, at.X = line[n:], at.X+n
			}
		}
	}
}
