package job

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/carom/imageio"
	"example.com/carom/internal/footprint"
	"example.com/carom/internal/machine"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/picture"
	"example.com/carom/internal/piece"
	"example.com/carom/internal/pixel/forward"
	"example.com/carom/restore"
)

// MostPieces keeps a folder, and the search for a plan, within reason.
const MostPieces = 10_000

// A Split is a plan, with the questions that each piece answers.
type Split struct {
	piece.Plan
	// Scales are those that the cuts suit.
	Scales []int
	pieces []Piece
}

// A Splitter finds a split for a job of some shape.
type Splitter struct {
	Spec
	Whole, PSF imageio.Shape
	Margin     box.Point
	// ChooseScales takes those of the default scales that suit the pieces, in place of the Spec's.
	ChooseScales bool
}

// NewSplitter starts from the least margin that a survey could find.
func NewSplitter(spec Spec, whole, psf imageio.Shape) Splitter {
	return Splitter{Spec: spec, Whole: whole, PSF: psf, Margin: box.Pt(1, 1, min(1, whole.Planes))}
}

// leastPart returns the fewest observations that a piece or a patch must hold, for the PSF not to dwarf it.
func (j *Spec) leastPart(whole, psf imageio.Shape) box.Point {
	return picture.Coarser(forward.LeastImage(picture.Size(psf)), j.Bin()).Min(picture.Size(whole))
}

// around returns the observations that a core is restored from.
func (s Splitter) around(core box.Box) box.Box {
	plan := piece.Plan{Whole: picture.Size(s.Whole), Margin: s.Margin}
	return plan.Widen(plan.Around(core), s.leastPart(s.Whole, s.PSF))
}

// bounds returns the observations that a region touches.
func (j *Spec) bounds(r restore.Region, whole imageio.Shape) box.Box {
	b, _ := r.Bounds(j.Upsampled(whole), j.Aspect)
	return box.Between(box.Pt(b.Col/j.Bin(), b.Row/j.Bin(), b.Plane), picture.Coarser(picture.Box(b).Max(), j.Bin()))
}

// Afford refuses a piece, which counts from 0, that would not fit in memory.
func (s Splitter) Afford(split *Split, k, workers int) error {
	s.Piece = &split.pieces[k]
	err := s.Spec.Afford(picture.Shape(s.Piece.Size, s.Whole.Channels), s.PSF, workers)
	if err != nil && s.Piece.widest != "" {
		return fmt.Errorf("%w, and leave out the region %s, for which it had to grow", err, s.Piece.widest)
	}
	return err
}

// Into returns the best split into so many pieces.
func (s Splitter) Into(n int) (*Split, error) {
	plan, scales, err := s.plan(n)
	if err != nil {
		return nil, err
	}
	return s.ask(plan, scales), nil
}

// Within returns the split into the fewest pieces that fit in some memory.
func (s Splitter) Within(room float64, workers int) (*Split, error) {
	need := func(size box.Point) float64 {
		size = size.Max(s.leastPart(s.Whole, s.PSF))
		return machine.Overhead + s.footprint().Memory(s.Upsampled(picture.Shape(size, s.Whole.Channels)), s.PSF, workers)
	}
	// With a core any smaller than its margin, nearly all the work would be thrown away.
	least := picture.Size(s.Whole).Min(s.Margin.Mul(3).Max(box.Cube(8)))
	refusal := fmt.Errorf("the least piece of this %s image needs about %s of memory, and %s is available: "+
		"allow more, or ask for a smaller --margin or PSF, or fewer chains and saved draws",
		picture.SizeText(s.Whole), machine.Bytes(need(least)), machine.Bytes(room))
	if need(least) > room {
		return nil, refusal
	}
	refusal = fmt.Errorf("this %s image needs about %s of memory whole, and no %d pieces of it fit in %s: allow more, or crop it",
		picture.SizeText(s.Whole), machine.Bytes(need(picture.Size(s.Whole))), MostPieces, machine.Bytes(room))
	last := MostPieces
	for n := max(2, int(min(MostPieces, need(picture.Size(s.Whole))/room))); n <= last; n++ {
		plan, scales, err := s.plan(n)
		if errors.Is(err, errScales) && last == MostPieces {
			refusal = err
		}
		if _, largest := plan.Sizes(); err != nil || need(largest) > room {
			continue
		}
		split := s.ask(plan, scales)
		k := slices.IndexFunc(split.pieces, func(p Piece) bool { return need(p.Size) > room })
		if k < 0 {
			return split, nil
		}
		last = min(last, 2*n+8) // smaller cores help only so far
		refusal = fmt.Errorf("a piece must hold each region whole, and both regions of a comparison, so %s needs about %s of memory: "+
			"allow that, or ask about smaller or nearer regions", split.pieces[k].widest, machine.Bytes(need(split.pieces[k].Size)))
	}
	return nil, refusal
}

var errScales = errors.New("no cut may pass through a square of the --scales, which leaves too few places: ask for smaller ones, each a multiple of the last")

func (s Splitter) plan(n int) (_ piece.Plan, scales []int, _ error) {
	rim := picture.Coarser(forward.Rim(s.Rim).Around(box.Point{}, picture.Size(s.PSF)), s.Bin())
	plan, ok := piece.Plan{Whole: picture.Size(s.Whole), Step: box.Cube(1), Margin: s.Margin}.Split(n, rim)
	if !ok {
		return plan, nil, fmt.Errorf("a %s image is too small for %d pieces: ask for fewer", picture.SizeText(s.Whole), n)
	}
	if scales = s.Scales; s.ChooseScales {
		scales = slices.DeleteFunc(DefaultScales(s.Upsampled(s.Whole)), func(side int) bool { return !plan.Suits(side, s.Bin()) })
	}
	if plan, ok = plan.Aligned(scales, s.Bin()).Split(n, rim); !ok {
		return plan, nil, errScales
	}
	return plan, scales, nil
}

// ask gives each region to the piece that has its centre, and each comparison to the piece of its first region.
// A piece grows to hold them, since pixels on the two sides of a seam are not drawn together.
func (s Splitter) ask(plan piece.Plan, scales []int) *Split {
	split := &Split{plan, scales, make([]Piece, plan.Len())}
	for k := range split.pieces {
		held := s.around(plan.Core(k))
		split.pieces[k] = Piece{Plan: plan, Number: k + 1, Origin: held.Min(), Size: held.Size()}
	}
	bounds := func(place int) box.Box { return s.bounds(s.Regions[place], s.Whole) }
	hold := func(p *Piece, place int) {
		if grown := p.held().Union(plan.Around(bounds(place))); grown != p.held() {
			p.Origin, p.Size, p.widest = grown.Min(), grown.Size(), s.Regions[place].Name
		}
	}
	places, owners := map[string]int{}, map[string]*Piece{}
	for place, r := range s.Regions {
		sum := bounds(place).Min().Add(bounds(place).Max().Span())
		p := &split.pieces[plan.Owner(box.Pt(sum.X/2, sum.Y/2, sum.Z/2))]
		places[r.Name], owners[r.Name], p.Regions = place, p, append(p.Regions, place)
		hold(p, place)
	}
	for place, c := range s.Comparisons {
		p := owners[c.Region]
		p.Comparisons = append(p.Comparisons, place)
		if other, named := owners[c.Than]; named && other != p && !slices.Contains(p.borrowed, places[c.Than]) {
			p.borrowed = append(p.borrowed, places[c.Than])
			hold(p, places[c.Than])
		}
	}
	return split
}

// Overlap returns how many pieces hold a pixel, on average.
func (s *Split) Overlap() (sum float64) {
	for _, p := range s.pieces {
		sum += float64(p.Size.Count())
	}
	return sum / float64(s.Whole.Count())
}

// Held returns the observations of a piece, which counts from 0.
func (s *Split) Held(k int) box.Box { return s.pieces[k].held() }

// Assign calibrates a problem, which was read for just those, as that piece of a surveyed picture.
func (s *Split) Assign(ctx context.Context, k int, survey *Survey, j *Spec, p restore.Problem, workers int) (*restore.Fit, error) {
	own := s.pieces[k]
	own.Request, own.Survey = survey.request, survey.Fit.Survey
	j.Regions, j.Comparisons = pick(j.Regions, slices.Concat(own.Regions, own.borrowed)), pick(j.Comparisons, own.Comparisons)
	j.Piece, j.Scales, j.Notices = &own, s.Scales, survey.Notices
	fit, err := restore.Calibrate(ctx, survey.lead(p, own.part()), workers)
	if own.Blank = errors.Is(err, restore.ErrNoObservations); own.Blank {
		fit, err = &restore.Fit{Observed: p.Observed, PSF: survey.Fit.PSF, Model: survey.Model, Findings: survey.Findings}, nil
	}
	if err == nil {
		j.Take(fit)
	}
	return fit, j.Explain(err)
}

func pick[T any](all []T, places []int) (picked []T) {
	for _, place := range places {
		picked = append(picked, all[place])
	}
	return picked
}

// DiskBytes returns about what all the pieces and their joined results take.
func (s Splitter) DiskBytes(split *Split) float64 {
	sum := footprint.Results * float64(1+len(s.Extensions)) * picture.Count(s.Upsampled(s.Whole))
	s.Extensions = nil
	for _, p := range split.pieces {
		shape := s.Upsampled(picture.Shape(p.Size, s.Whole.Channels))
		if sum += s.diskBytes(shape, 1); !s.Quick { // whose fewer results leave room for a piece's own arrays
			sum += footprint.Results * picture.Count(shape)
		}
	}
	return sum
}
