package vec

import "example.com/carom/internal/numeric/box"

// These kernels serve a sum of factors w·|ADx|, where D is an Operator and w the weight. A is the identity,
// or for oriented factors I − ssᵀ, where s is the factor's edge vector. Flows include the transpose of A.

// Directions sets dst to w·Au/√(|u|² + softness), where u = w·AD(pos + t·vel). It returns
// the inner product with D·vel: with a negligible softness, the rate at which the sum
// changes. The softness is positive.
func (o *Operator) Directions(dst Flow, pos, vel Patch, f *Factors, t, softness float32) (rate float32) {
	flat := padded(f.Size)
	if active == Generic {
		return o.directionsGo(dst, pos, vel, f, flat, t, softness)
	}
	for k := range f.Size.Z {
		rate += directionsAsm(o.form(f), o.flowView(dst, k, flat), dst.apart, o.pixelView(pos, k, flat), o.pixelView(vel, k, flat),
			o.weightView(f, k, flat), o.links(f, k, flat), first(f.Inside, flat.Cols), flat, t, softness)
	}
	return rate
}

// Slopes is Directions for pixels x at rest, with no rate. It goes along the rows, which suits wide boxes, and ignores f.Inside.
func (o *Operator) Slopes(dst Flow, x Patch, f *Factors, softness float32) {
	flat := padded(f.Size)
	if active == Generic {
		o.slopesGo(dst, x, f, flat, softness)
		return
	}
	for k := range f.Size.Z {
		slopesAsm(o.form(f), o.flowView(dst, k, flat), dst.apart, o.pixelView(x, k, flat), o.weightView(f, k, flat), o.links(f, k, flat), flat, softness)
	}
}

// roughness is the largest relative error of a vector instruction's estimate of an inverse root.
const roughness = 5e-4

// Reassess sets each value of ahead to a little more than that factor's part in the rate which Directions returns. It sets
// changes[j] to the sum of those values, less keep times what they were, over columns 0 to j. It ignores f.Inside.
func (o *Operator) Reassess(ahead, pos, vel Patch, f *Factors, t, keep float32, changes []float32) {
	flat := padded(f.Size)
	changes = changes[:flat.Cols]
	clear(changes)
	if active == Generic {
		o.reassessGo(ahead, pos, vel, f, flat, t, keep, changes)
		return
	}
	for k := range f.Size.Z {
		reassessAsm(o.form(f), ahead.Plane(k).view(flat), o.pixelView(pos, k, flat), o.pixelView(vel, k, flat), o.weightView(f, k, flat),
			o.links(f, k, flat), flat, t, keep, &changes[0])
	}
}

// Ascend takes a flow Ap, and sets p to keep·p + step·ADu, shortened to a length of at most w.
// It ignores f.Inside.
func (o *Operator) Ascend(p Flow, u Patch, f *Factors, keep, step float32) {
	flat := padded(f.Size)
	if active == Generic {
		o.ascendGo(p, u, f, flat, keep, step)
		return
	}
	for k := range f.Size.Z {
		ascendAsm(o.form(f), o.flowView(p, k, flat), p.apart, o.pixelView(u, k, flat), o.weightView(f, k, flat),
			o.links(f, k, flat), flat, keep, step)
	}
}

// Apply sets dst to w·A²Dx. It ignores f.Inside.
func (o *Operator) Apply(dst Flow, x Patch, f *Factors) {
	flat := padded(f.Size)
	if active == Generic {
		o.applyGo(dst, x, f, flat)
		return
	}
	for k := range f.Size.Z {
		applyAsm(o.form(f), o.flowView(dst, k, flat), dst.apart, o.pixelView(x, k, flat), o.weightView(f, k, flat), o.links(f, k, flat), flat)
	}
}

// Diverge sets dst to a·x + b·y + c·Dᵀp. It reads p at all the factors that touch those pixels.
func (o *Operator) Diverge(dst Patch, size box.Point, a float32, x Patch, b float32, y Patch, c float32, p Flow) {
	flat := padded(size)
	if active == Generic {
		o.divergeGo(dst, flat, size.Z, a, x, b, y, c, p)
		return
	}
	p = p.From(o.Reads.Max().Span().Mul(-1))
	p.Component(len(o.Components)-1).Plane(size.Z-1).deepView(flat, o.span)
	for k := range size.Z {
		divergeAsm(o.kernel*int(forms)+int(Even), dst.Plane(k).view(flat), x.Plane(k).view(flat), y.Plane(k).view(flat),
			p.Plane(k).deepView(flat, o.span), p.apart, flat, a, b, c, o.stretch)
	}
}
