package spectral

import (
	"context"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/parallel"
)

// square is the side of the squares that vec.Transpose takes at full speed.
const square = 8

// A torus is the plans and the work space for one size. A convolution takes three passes over it, each of which works within the cache:
//
//  1. A strip of vec.Line columns is transformed downward, as the real and imaginary parts of half as many signals.
//     Their frequencies from zero up are stored in blocks of vec.Lanes, with a line for each column.
//  2. A block is transformed across and between planes, multiplied by its gains, and transformed back.
//  3. The strips of the result are transformed back.
type torus struct {
	size               box.Point
	scheduler          *parallel.Scheduler
	down, across, deep *plan
	mirrors            vec.Mirrors
	// spectrum has a row for each column, and a plane for each plane of each block. pillars is the same array, with a row for each of those planes.
	spectrum, pillars vec.Patch
	scratch           parallel.PerWorker[scratch]

	call
	analyse, scale, synthesise parallel.Task
}

// A call is the arguments of the current convolution.
type call struct {
	dst, src  vec.Patch
	out, in   box.Box
	gains     []float32
	direction vec.Direction // in which the gains apply
	learning  bool          // the gains are to be set to the input's transform
}

// scratch is one worker's. halves is as in vec.Mirrors.
type scratch struct {
	lines, halves vec.Patch
	spare         []float32
}

func newTorus(size box.Point, scheduler *parallel.Scheduler) *torus {
	t := &torus{size: size, scheduler: scheduler, down: newPlan(size.Y), across: newPlan(size.X), deep: newPlan(size.Z)}
	for k := range size.Y/2 + 1 {
		t.mirrors.Add(t.down.lineOf(k), t.down.lineOf(-k))
	}
	gap := ((size.X + square - 1) | 1) * vec.Line // an odd number of lines spreads a pillar over the cache's sets
	t.spectrum = vec.NewPatch(vec.Aligned(t.blocks()*size.Z*gap), vec.Line, gap)
	t.pillars = vec.NewPatch(t.spectrum.Rest(), gap, 0)
	t.scratch = parallel.NewPerWorker(scheduler, func() *scratch {
		return &scratch{
			lines:  vec.NewTight(box.Pt(vec.Line, max(size.Y, size.Z), 1)),
			halves: vec.NewTight(box.Pt(2*vec.Line, t.blocks()*vec.Lanes, 1)),
			spare:  vec.Aligned(max(t.down.spare(), t.across.spare(), t.deep.spare())),
		}
	})
	t.analyse, t.scale, t.synthesise = t.analyseStrip, t.scaleBlock, t.synthesiseStrip
	return t
}

func (t *torus) blocks() int { return t.size.Y/2/vec.Lanes + 1 }

// blockGains returns the length of one block's gains.
func (t *torus) blockGains() int { return t.size.X * t.size.Z * vec.Line }

func (t *torus) run(ctx context.Context) error {
	if err := t.scheduler.Run(ctx, stripsOf(t.in)*t.in.Dz(), t.analyse); err != nil {
		return err
	}
	if err := t.scheduler.Run(ctx, t.blocks(), t.scale); err != nil {
		return err
	}
	return t.scheduler.Run(ctx, stripsOf(t.out)*t.out.Dz(), t.synthesise)
}

// stripsOf returns how many there are in each plane of r.
func stripsOf(r box.Box) int { return (r.Dx() + vec.Line - 1) / vec.Line }

// strip returns the corner of one, counted from that of r, and its width.
func strip(r box.Box, i int) (corner box.Point, cols int) {
	corner = box.Pt(i%stripsOf(r)*vec.Line, 0, i/stripsOf(r))
	return corner, min(vec.Line, r.Dx()-corner.X)
}

// stored returns the line of a block for the column and the plane of a pixel.
func (t *torus) stored(block int, pixel box.Point) vec.Patch {
	return t.spectrum.Plane(block*t.size.Z+pixel.Z).At(pixel.X, 0)
}

// copyStrip copies some columns of some rows.
func copyStrip(dst, src vec.Patch, rows, cols int) {
	if cols == vec.Line {
		vec.CopyLines(dst, src, rows)
	} else {
		vec.Copy(dst, src, box.Pt(cols, rows, 1))
	}
}

// clearAround zeroes those of n rows that lie before first, or from end on.
func clearAround(lines vec.Patch, first, end, n int) {
	lines.ClearRows(0, first)
	lines.ClearRows(end, n)
}

func (t *torus) analyseStrip(worker, i int) error {
	s := t.scratch.Of(worker)
	corner, cols := strip(t.in, i)
	if cols < vec.Line {
		s.lines.Clear()
	} else {
		clearAround(s.lines, t.in.Min().Y, t.in.Max().Y, t.size.Y)
	}
	copyStrip(s.lines.At(t.in.Min().Y, 0), t.src.From(corner), t.in.Dy(), cols)
	t.down.transform(s.lines.Rest(), s.spare, vec.Forward)
	t.mirrors.Separate(s.lines.Rest(), s.halves.Rest(), vec.Forward)
	for block := range t.blocks() {
		to, from := t.stored(block, t.in.Min().Add(corner)), s.halves.At(block*vec.Lanes, 0)
		vec.Transpose(to, from, vec.Lanes, vec.RoundUp(cols, square))
		vec.Transpose(to.At(0, vec.Lanes), from.At(0, vec.Line), vec.Lanes, vec.RoundUp(cols, square))
	}
	return nil
}

func (t *torus) synthesiseStrip(worker, i int) error {
	s := t.scratch.Of(worker)
	corner, cols := strip(t.out, i)
	for block := range t.blocks() {
		to, from := s.halves.At(block*vec.Lanes, 0), t.stored(block, t.out.Min().Add(corner))
		vec.Transpose(to, from, vec.RoundUp(cols, square), vec.Lanes)
		vec.Transpose(to.At(0, vec.Line), from.At(0, vec.Lanes), vec.RoundUp(cols, square), vec.Lanes)
	}
	for k := 0; cols < vec.Line && k <= t.size.Y/2; k++ { // what lies beyond would pass its rounding to the columns that it is paired with
		row := s.halves.Row(k, 2*vec.Line)
		clear(row[cols:vec.Line])
		clear(row[vec.Line+cols:])
	}
	t.mirrors.Separate(s.lines.Rest(), s.halves.Rest(), vec.Backward)
	t.down.transform(s.lines.Rest(), s.spare, vec.Backward)
	copyStrip(t.dst.From(corner), s.lines.At(t.out.Min().Y, 0), t.out.Dy(), cols)
	return nil
}

func (t *torus) scaleBlock(worker, block int) error {
	s, gains := t.scratch.Of(worker), t.gains[block*t.blockGains():][:t.blockGains()]
	for z := t.in.Min().Z; z < t.in.Max().Z; z++ {
		lines := t.stored(block, box.Point{Z: z})
		clearAround(lines, t.in.Min().X, t.in.Max().X, t.size.X)
		t.across.transform(lines.Rest(), s.spare, vec.Forward)
	}
	if t.size.Z == 1 {
		t.meet(t.stored(block, box.Point{}).Rest()[:len(gains)], gains)
	} else {
		t.scalePillars(s, t.pillars.At(block*t.size.Z, 0), gains)
	}
	for z := t.out.Min().Z; z < t.out.Max().Z; z++ {
		t.across.transform(t.stored(block, box.Point{Z: z}).Rest(), s.spare, vec.Backward)
	}
	return nil
}

// scalePillars does the part of a block's work that lies between its planes, for one frequency across at a time.
func (t *torus) scalePillars(s *scratch, pillars vec.Patch, gains []float32) {
	lines := s.lines.Rest()[:t.size.Z*vec.Line]
	for x := range t.size.X {
		pillar := pillars.At(0, x*vec.Line)
		clearAround(s.lines, t.in.Min().Z, t.in.Max().Z, t.size.Z)
		vec.CopyLines(s.lines.At(t.in.Min().Z, 0), pillar.At(t.in.Min().Z, 0), t.in.Dz())
		t.deep.transform(lines, s.spare, vec.Forward)
		if t.meet(lines, gains[x*len(lines):][:len(lines)]); !t.learning {
			t.deep.transform(lines, s.spare, vec.Backward)
			vec.CopyLines(pillar.At(t.out.Min().Z, 0), s.lines.At(t.out.Min().Z, 0), t.out.Dz())
		}
	}
}

// meet brings some of the input's transform and its gains together.
func (t *torus) meet(lines, gains []float32) {
	if t.learning {
		copy(gains, lines)
	} else {
		vec.MultiplyLines(lines, gains, t.direction)
	}
}
