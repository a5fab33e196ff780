package restore

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/imageio"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/picture"
	"example.com/carom/internal/problem"
)

// markGaps warns of the pixels that no observation constrains. Their values are the prior's guess. That is an interpolation,
// unless positivity and estimated weights set the level there, and then they become NaN. A photograph keeps its filling.
func (r *Result) markGaps() {
	f := r.Fit
	blanking := f.Positive && f.Gamma == (Gamma{}) && (f.Prior == Adaptive || f.AlphaEstimated)
	w, inGap := Warning{Kind: GapFilled}, Warning{Kind: RegionInGap}
	if !slices.ContainsFunc(r.Signal.Channels, func(y *mat.Dense) bool { return floats.HasNaN(y.RawMatrix().Data) }) {
		return
	}
	var blind []float64
	for c, p := range r.problems {
		blind = append(blind, r.unconstrained(p, r.Signal.Channels[c])...)
	}
	for at, b := range blind {
		if p := r.pixel(at); b > 0 && p.In(picture.FinerBox(r.core, r.bin)) {
			if w.Count++; w.Count == 1 {
				w.At = r.name(p)
			}
		}
	}
	if w.Count == 0 {
		return
	}
	for k, region := range r.Regions {
		if r.apertures[k].mean(blind) > 0 {
			inGap.count(region.Name)
		}
	}
	if blanking {
		if w.Kind = GapBlanked; r.Sampler == Quick { // the fit keeps its own picture
			same := func(_, _, _ int, x float64) float64 { return x }
			r.Mean, r.SD = picture.Mapped(r.Mean, same), picture.Mapped(r.SD, same)
		}
		blank(blind, r.Mean, r.Lower, r.Upper, r.SD, r.MCSE, r.Draw)
		for k, s := range r.Scales {
			blank(appendSquares(nil, r.shape, r.fineCore(), r.scales[k], blind), s.Mean, s.Lower, s.Upper)
		}
	}
	if r.warn(w); inGap.Count > 0 {
		r.warn(inGap)
	}
}

// blank makes the values NaN that are mostly blind.
func blank(blind []float64, images ...*imageio.Image) {
	for _, m := range slices.DeleteFunc(images, func(m *imageio.Image) bool { return m == nil }) {
		for c, channel := range m.Channels {
			values := channel.RawMatrix().Data
			for at, share := range blind[c*len(values):][:len(values)] {
				if share > 0.5 {
					values[at] = math.NaN()
				}
			}
		}
	}
}

// unconstrained returns 1 for each of a colour's pixels that lies deep in a gap and sends hardly any light out of it, and otherwise 0.
func (fr frame) unconstrained(p problem.Problem, signal *mat.Dense) []float64 {
	const (
		reach      = 3    // observations, across which any prior interpolates well
		leastLight = 0.02 // as a share
	)
	size, cells := picture.Size(fr.shape), fr.held.Size()
	blind := make([]float64, size.Count())
	if !floats.HasNaN(signal.RawMatrix().Data) {
		return blind
	}
	seen := make([]float64, cells.Count())
	for at, y := range signal.RawMatrix().Data {
		if !math.IsNaN(y) {
			seen[at] = 1
		}
	}
	near := slices.Clone(seen)
	for range reach {
		before := slices.Clone(near)
		for at := range near {
			for _, step := range []box.Point{{X: 1}, {X: -1}, {Y: 1}, {Y: -1}, {Z: 1}, {Z: -1}} {
				if near[at] == 0 {
					near[at] = before[cells.Index(box.Sized(cells).Nearest(cells.Place(at).Add(step)))]
				}
			}
		}
	}
	if !slices.Contains(near, 0) {
		return blind
	}
	cell := func(at int) int {
		q := size.Place(at)
		return cells.Index(box.Pt(q.X/fr.bin, q.Y/fr.bin, q.Z))
	}
	for at := range blind {
		blind[at] = seen[cell(at)]
	}
	light := p.PSF.AdjointVolume(mat.NewDense(size.Z*size.Y, size.X, blind), size.Z, p.Boundary)
	var span box.Point
	if depth, height, width := p.PSF.Size(); p.Boundary == blur.Free {
		span = box.Pt(width, height, depth).Span()
	}
	for at := range blind {
		q := size.Place(at).Add(box.Pt(span.X/2, span.Y/2, span.Z/2))
		if blind[at] = 0; near[cell(at)] == 0 && light.At(q.Z*(size.Y+span.Y)+q.Y, q.X) < leastLight {
			blind[at] = 1
		}
	}
	return blind
}
