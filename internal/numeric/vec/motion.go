package vec

import "example.com/carom/internal/numeric/box"

// Advance sets dst to (pos + t·vel)·mask.
func Advance(dst, pos, vel, mask Patch, size box.Point, t float32) {
	flat := padded(size)
	for k := range size.Z {
		dst, pos, vel, mask := dst.Plane(k), pos.Plane(k), vel.Plane(k), mask.Plane(k)
		if active == Generic {
			advanceGo(dst, pos, vel, mask, flat, t)
		} else {
			advanceAsm(dst.view(flat), pos.view(flat), vel.view(flat), mask.view(flat), flat, t)
		}
	}
}

// Multiply sets dst to the product of two patches.
func Multiply(dst, a, b Patch, size box.Point) { Advance(dst, a, a, b, size, 0) }

func advanceGo(dst, pos, vel, mask Patch, size extent, t float32) {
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
func Project(dst, src, weight, other Patch, size box.Point) (product float32) {
	flat := padded(size)
	for k := range size.Z {
		dst, src, weight, other := dst.Plane(k), src.Plane(k), weight.Plane(k), other.Plane(k)
		if active == Generic {
			product += projectGo(dst, src, weight, other, flat)
		} else {
			product += projectAsm(dst.view(flat), src.view(flat), weight.view(flat), other.view(flat), flat)
		}
	}
	return product
}

func projectGo(dst, src, weight, other Patch, size extent) (product float32) {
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
func Kick(pos, vel, dir Patch, size box.Point, gain, t float32) {
	flat := padded(size)
	for k := range size.Z {
		pos, vel, dir := pos.Plane(k), vel.Plane(k), dir.Plane(k)
		if active == Generic {
			kickGo(pos, vel, dir, flat, gain, t)
		} else {
			kickAsm(pos.view(flat), vel.view(flat), dir.view(flat), flat, gain, t)
		}
	}
}

func kickGo(pos, vel, dir Patch, size extent, gain, t float32) {
	for i := range size.Rows {
		p, v, d := pos.Row(i, size.Cols), vel.Row(i, size.Cols), dir.Row(i, size.Cols)
		for j := range d {
			change := gain * d[j]
			v[j] += change
			p[j] -= t * change
		}
	}
}

// Absorb kicks one plane by gain·dir·mask. It sets rate[j] to the change in the sum of
// value·vel at time t, and slope[j] to that in the sum of vel², over columns 0 to j.
func Absorb(pos, vel, dir, mask Patch, rows, cols int, gain, t float32, rate, slope []float32) {
	size := padded(box.Pt(cols, rows, 1))
	if active == Generic {
		absorbGo(pos, vel, dir, mask, size, gain, t, rate, slope)
		return
	}
	absorbAsm(pos.view(size), vel.view(size), dir.view(size), mask.view(size), size, gain, t,
		first(rate, size.Cols), first(slope, size.Cols))
}

func absorbGo(pos, vel, dir, mask Patch, size extent, gain, t float32, rate, slope []float32) {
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
