package vec

// Advance sets dst to (pos + t·vel)·mask.
func Advance(dst, pos, vel, mask Patch, size Size, t float32) {
	size = size.padded()
	if active == Generic {
		advanceGo(dst, pos, vel, mask, size, t)
		return
	}
	advanceAsm(dst.view(size), pos.view(size), vel.view(size), mask.view(size), size, t)
}

// Multiply sets dst to the product of two patches.
func Multiply(dst, a, b Patch, size Size) { Advance(dst, a, a, b, size, 0) }

func advanceGo(dst, pos, vel, mask Patch, size Size, t float32) {
	for i := range size.Rows {
		d := dst.Row(i, size.Cols)
		p := pos.Row(i, size.Cols)
		v := vel.Row(i, size.Cols)
		m := mask.Row(i, size.Cols)
		for j := range d {
			d[j] = (p[j] + t*v[j]) * m[j]
		}
	}
}

// Project sets dst to src·weight, and returns the inner product of src with other.
func Project(dst, src, weight, other Patch, size Size) float32 {
	size = size.padded()
	if active == Generic {
		return projectGo(dst, src, weight, other, size)
	}
	return projectAsm(dst.view(size), src.view(size), weight.view(size), other.view(size), size)
}

func projectGo(dst, src, weight, other Patch, size Size) (product float32) {
	for i := range size.Rows {
		d := dst.Row(i, size.Cols)
		s := src.Row(i, size.Cols)
		w := weight.Row(i, size.Cols)
		o := other.Row(i, size.Cols)
		var inRow float32
		for j := range d {
			d[j], inRow = s[j]*w[j], inRow+s[j]*o[j]
		}
		product += inRow
	}
	return product
}

// Kick adds gain·dir to vel, and moves pos so that the value at time t stays.
func Kick(pos, vel, dir Patch, size Size, gain, t float32) {
	size = size.padded()
	if active == Generic {
		kickGo(pos, vel, dir, size, gain, t)
		return
	}
	kickAsm(pos.view(size), vel.view(size), dir.view(size), size, gain, t)
}

func kickGo(pos, vel, dir Patch, size Size, gain, t float32) {
	for i := range size.Rows {
		p, v, d := pos.Row(i, size.Cols), vel.Row(i, size.Cols), dir.Row(i, size.Cols)
		for j := range d {
			change := gain * d[j]
			v[j] += change
			p[j] -= t * change
		}
	}
}

// Absorb kicks by gain·dir·mask. It sets rate[j] to the change in the sum of
// value·vel at time t, and slope[j] to that in the sum of vel², over columns 0 to j.
func Absorb(pos, vel, dir, mask Patch, size Size, gain, t float32, rate, slope []float32) {
	size = size.padded()
	if active == Generic {
		absorbGo(pos, vel, dir, mask, size, gain, t, rate, slope)
		return
	}
	absorbAsm(pos.view(size), vel.view(size), dir.view(size), mask.view(size), size, gain, t,
		first(rate, size.Cols), first(slope, size.Cols))
}

func absorbGo(pos, vel, dir, mask Patch, size Size, gain, t float32, rate, slope []float32) {
	rate, slope = rate[:size.Cols], slope[:size.Cols]
	clear(rate)
	clear(slope)
	for i := range size.Rows {
		p := pos.Row(i, size.Cols)
		v := vel.Row(i, size.Cols)
		d := dir.Row(i, size.Cols)
		m := mask.Row(i, size.Cols)
		for j := range d {
			change := gain * d[j] * m[j]
			rate[j] += change * (p[j] + t*v[j])
			slope[j] += change * (2*v[j] + change)
			v[j] += change
			p[j] -= t * change
		}
	}
	accumulate(rate)
	accumulate(slope)
}

func accumulate(s []float32) {
	for j := 1; j < len(s); j++ {
		s[j] += s[j-1]
	}
}
