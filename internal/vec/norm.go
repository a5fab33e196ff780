package vec

// These kernels serve a sum of factors w·|ADx|, where D is an Operator and w the weight. A is the identity,
// or for oriented factors I − ssᵀ, where s is the factor's edge vector. Flows include the transpose of A.

// Directions sets dst to w·Au/√(|u|² + softness), where u = w·AD(pos + t·vel). It returns
// the inner product with D·vel: with a negligible softness, the rate at which the sum
// changes. The softness is positive.
func (o *Operator) Directions(dst Flow, pos, vel Patch, f *Factors, t, softness float32) (rate float32) {
	size := f.padded()
	if active == Generic {
		return o.directionsGo(dst, pos, vel, f, size, t, softness)
	}
	across, down := o.links(f, size)
	return directionsAsm(o.form(f), o.flowView(dst, size), dst.gap, o.pixelView(pos, size), o.pixelView(vel, size),
		o.weightView(f, size), across, down, first(f.Inside, size.Cols), size, t, softness)
}

// RoughRate returns what Directions does with a negligible softness, to within RoughnessError
// of the factors' Roughness. It may write to the scratch space.
func (o *Operator) RoughRate(scratch Flow, pos, vel Patch, f *Factors, t float32) float32 {
	size := f.padded()
	if active == Generic {
		return o.directionsGo(scratch, pos, vel, f, size, t, tiny)
	}
	across, down := o.links(f, size)
	return roughRateAsm(o.form(f), o.pixelView(pos, size), o.pixelView(vel, size), o.weightView(f, size),
		across, down, first(f.Inside, size.Cols), size, t)
}

// RoughnessError is the largest relative error of Roughness.
const RoughnessError = 5e-4

// Roughness sets each value of dst to Σ w·|AD·vel| over one block of factors. The first
// block is f, and the others lie below it.
func (o *Operator) Roughness(dst []float32, vel Patch, f *Factors) {
	size := f.padded()
	if active == Generic {
		o.roughnessGo(dst, vel, f, size)
		return
	}
	all := Size{len(dst) * size.Rows, size.Cols}
	across, down := o.links(f, all)
	roughnessAsm(o.form(f), &dst[0], len(dst), o.pixelView(vel, all), o.weightView(f, all),
		across, down, first(f.Inside, size.Cols), size)
}

// Ascend takes a flow Ap, and sets p to keep·p + step·ADu, shortened to a length of at most w.
// It ignores f.Inside.
func (o *Operator) Ascend(p Flow, u Patch, f *Factors, keep, step float32) {
	size := f.padded()
	if active == Generic {
		o.ascendGo(p, u, f, size, keep, step)
		return
	}
	across, down := o.links(f, size)
	ascendAsm(o.form(f), o.flowView(p, size), p.gap, o.pixelView(u, size), o.weightView(f, size), across, down, size, keep, step)
}

// Apply sets dst to w·A²Dx. It ignores f.Inside.
func (o *Operator) Apply(dst Flow, x Patch, f *Factors) {
	size := f.padded()
	if active == Generic {
		o.applyGo(dst, x, f, size)
		return
	}
	across, down := o.links(f, size)
	applyAsm(o.form(f), o.flowView(dst, size), dst.gap, o.pixelView(x, size), o.weightView(f, size), across, down, size)
}

// Diverge sets dst to a·x + b·y + c·Dᵀp. It reads p at all the factors that touch those pixels.
func (o *Operator) Diverge(dst Patch, size Size, a float32, x Patch, b float32, y Patch, c float32, p Flow) {
	size = size.padded()
	if active == Generic {
		o.divergeGo(dst, size, a, x, b, y, c, p)
		return
	}
	span := o.Span()
	p.Patch = p.At(1-o.Reads.Max.Y, 1-o.Reads.Max.X)
	divergeAsm(o.kernel, dst.view(size), x.view(size), y.view(size),
		o.flowView(p, Size{size.Rows + span.Rows, size.Cols + span.Cols}), p.gap, size, a, b, c)
}
