package job

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/imageio"
	"example.com/carom/internal/footprint"
	"example.com/carom/internal/picture"
	"example.com/carom/internal/piece"
	"example.com/carom/restore"
)

// A mosaic is the finished pieces of one picture. Its Spec is that of the first with results.
type mosaic struct {
	*Spec
	psf  *imageio.Image
	plan piece.Plan
	// folders are by number, and nil where one is missing.
	folders []*pieceFolder
	skipped []error
}

// A pieceFolder holds the job and the results of one piece.
type pieceFolder struct {
	dir string
	*Spec
	result folder.Summary
}

// holdsPiece reports whether a folder is that of one.
func holdsPiece(dir string) bool {
	spec, err := loadSpec(dir)
	return err == nil && spec.Piece != nil
}

func loadPieceFolder(dir string) (t *pieceFolder, err error) {
	t = &pieceFolder{dir: dir}
	switch t.Spec, err = loadSpec(dir); {
	case err != nil:
		return nil, err
	case t.Piece == nil:
		return nil, fmt.Errorf("%s holds a whole picture, which cannot be merged with pieces: leave it out", dir)
	case !exists(filepath.Join(dir, folder.SummaryName)) || folder.Replacing(dir):
		return nil, fmt.Errorf("%s has no results yet: finish it with deblur resume", dir)
	}
	err = folder.ReadJSON(filepath.Join(dir, folder.SummaryName), &t.result)
	t.Quick = t.result.Quick() // its job may have gone on since
	return t, err
}

// gatherPieces checks that they make one picture. If it may skip, any that are missing leave holes.
func gatherPieces(dirs []string, skip bool) (*mosaic, error) {
	m := new(mosaic)
	var first *pieceFolder
	for _, dir := range dirs {
		t, err := loadPieceFolder(dir)
		if err != nil && skip {
			m.skipped = append(m.skipped, err)
			continue
		}
		if err != nil {
			return nil, err
		}
		if first == nil {
			first, m.plan, m.folders = t, t.Piece.Plan, make([]*pieceFolder, t.Piece.Len())
		}
		if difference := first.differs(t); difference != "" {
			return nil, fmt.Errorf("%s and %s cannot be joined: %s", first.dir, dir, difference)
		}
		if twin := m.folders[t.Piece.Number-1]; twin != nil {
			return nil, fmt.Errorf("%s and %s are both piece %d: leave one out", twin.dir, dir, t.Piece.Number)
		}
		m.folders[t.Piece.Number-1] = t
	}
	if first == nil {
		return nil, fmt.Errorf("none of the pieces can be joined: %w", m.skipped[0])
	}
	if k := slices.Index(m.folders, nil); k >= 0 && !skip {
		return nil, fmt.Errorf("piece %d of %d is missing: name its folder too, or add --skip-unusable to leave a hole", k+1, len(m.folders))
	}
	k := slices.IndexFunc(m.folders, (*pieceFolder).hasResults)
	if k < 0 {
		return nil, errors.New("none of the pieces has any observations")
	}
	var err error
	m.Spec = m.folders[k].Spec
	m.psf, err = folder.ReadArray(m.folders[k].dir, psfName, m.PSFPlanes)
	return m, err
}

func (t *pieceFolder) hasResults() bool { return t != nil && !t.Piece.Blank }

// differs says how another piece is not of this one's picture, or returns "". Processors may round estimates a little differently.
func (t *pieceFolder) differs(other *pieceFolder) string {
	const slack = 0.01
	near := func(a, b, unit float64) bool { return math.Abs(a-b) <= slack*unit }
	a, b := t.Piece, other.Piece
	switch {
	case a.Request != b.Request || t.Channels != other.Channels || (t.Sampler == restore.Mode) != (other.Sampler == restore.Mode):
		return "they are of different problems or questions, so give every piece the same files and flags"
	case t.Quick != other.Quick:
		return "only one has been sampled, so finish the other with deblur resume"
	case a.Plan != b.Plan || !slices.Equal(t.Scales, other.Scales):
		return "they were cut differently, so give every piece the same count and the same --margin"
	case !near(t.Sigma, other.Sigma, t.Sigma) || !near(t.StoredSigma, other.StoredSigma, t.StoredSigma) || !near(t.Alpha, other.Alpha, t.Alpha) ||
		!near(t.Gain, other.Gain, t.Gain) || !near(t.Offset, other.Offset, 10*t.Gain):
		return fmt.Sprintf("one has %s and the other %s, so give every piece the same numbers", t.Describe(), other.Describe())
	}
	return ""
}

// summary is that of the whole, but for what its arrays show. Its figures are those of the worst piece.
func (m *mosaic) summary(session *Session) *folder.Summary {
	s := m.Spec.summary(session)
	s.Pieces.Number, s.Pieces.Origin, s.Pieces.ExactWithin = 0, nil, true
	s.Planes, s.Scales = picture.Shape(m.plan.Whole, 1).Planes, m.Scales
	s.Finished, s.Outliers, s.Draws, s.ESS = !slices.Contains(m.folders, nil), 0, math.MaxInt, math.Inf(1)
	regions, comparisons := map[int]restore.Interval{}, map[int]restore.Probability{}
	var samplers []string
	for _, t := range m.folders {
		if !t.hasResults() {
			continue
		}
		r := &t.result
		samplers = append(samplers, r.Sampler)
		s.Finished, s.Pieces.ExactWithin = s.Finished && r.Finished, s.Pieces.ExactWithin && r.Pieces != nil && r.Pieces.ExactWithin
		s.Draws, s.ESS, s.RHat = min(s.Draws, r.Draws), min(s.ESS, r.ESS), max(s.RHat, r.RHat)
		s.Seconds, s.WarmUp, s.Iterations, s.Outliers = s.Seconds+r.Seconds, s.WarmUp+r.WarmUp, s.Iterations+r.Iterations, s.Outliers+r.Outliers
		for k := range min(len(t.Piece.Regions), len(r.Regions)) {
			regions[t.Piece.Regions[k]] = r.Regions[k]
		}
		for k := range min(len(t.Piece.Comparisons), len(r.Comparisons)) {
			comparisons[t.Piece.Comparisons[k]] = r.Comparisons[k]
		}
	}
	s.Sampler = strings.Join(slices.Compact(slices.Sorted(slices.Values(samplers))), "+")
	s.Regions, s.Comparisons, s.Notices = inOrder(regions), inOrder(comparisons), m.notices()
	if m.Sampler == restore.Mode || m.Quick {
		s.Scales = nil
	}
	return s
}

func inOrder[T any](byPlace map[int]T) (all []T) {
	for _, place := range slices.Sorted(maps.Keys(byPlace)) {
		all = append(all, byPlace[place])
	}
	return all
}

// notices says once what several pieces say with other figures.
func (m *mosaic) notices() folder.Notices {
	type group struct {
		kind         restore.Kind
		text         string
		first, count int
		varies       bool
	}
	var groups []*group
	for _, t := range m.folders {
		for k := 0; t != nil && k < len(t.result.Warnings); k++ {
			own := group{kind: t.result.Kind(k), text: t.result.Warnings[k], first: t.Piece.Number}
			at := slices.IndexFunc(groups, func(g *group) bool { return g.text == own.text || g.kind != "" && g.kind == own.kind })
			if at < 0 {
				at, groups = len(groups), append(groups, &own)
			}
			groups[at].count, groups[at].varies = groups[at].count+1, groups[at].varies || groups[at].text != own.text
		}
	}
	all := folder.Notices{Warnings: []string{}}
	for _, g := range groups {
		switch {
		case g.count >= len(m.folders) && !g.varies:
			all.Add(g.kind, g.text)
		case g.count == 1:
			all.Add(g.kind, fmt.Sprintf("in piece %d, %s", g.first, g.text))
		default:
			all.Add(g.kind, fmt.Sprintf("in piece %d and %d more, %s", g.first, g.count-1, g.text))
		}
	}
	for _, reason := range m.skipped {
		all.Warn(fmt.Sprintf("a piece is left out: %v", reason))
	}
	if k := slices.Index(m.folders, nil); k >= 0 {
		all.Warn(fmt.Sprintf("the results are NaN where pieces are missing, such as piece %d, and any regions there are left out", k+1))
	}
	if m.SaveDraws > 0 && m.Sampler != restore.Mode && !m.Quick {
		all.Warn("pieces are not drawn together, so their draws are not joined: each has its own draws.npy")
	}
	return all
}

// join is Run for pieces.
func (m *Merger) join(s *Session, dirs []string) (*folder.Summary, error) {
	whole, err := gatherPieces(dirs, m.SkipUnusable)
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(s.Out.MayWrite(whole.joinedNames()...), s.Out.Reserve(footprint.Results*float64(1+len(whole.Extensions))*picture.Count(whole.fine("").shape()))); err != nil {
		return nil, err
	}
	summary := whole.summary(s)
	summary.Command, summary.Merged = m.Command, dirs
	if err := whole.addResults(s.Out, summary); err != nil {
		return nil, err
	}
	return summary, s.Out.ReplaceAll()
}
