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

func advanceGo(dst, pos, vel, mask Patch, size Size, t float32) {
	for i := range size.Rows {
		d, p, v, m := dst.Row(i, size.Cols), pos.Row(i, size.Cols), vel.Row(i, size.Cols), mask.Row(i, size.Cols)
		for j := range d {
			d[j] = (p[j] + t*v[j]) * m[j]
		}
	}
}

// Project sets dst to src·mask, and returns its inner products with vel and with itself.
func Project(dst, src, vel, mask Patch, size Size) (along, squared float32) {
	size = size.padded()
	if active == Generic {
		return projectGo(dst, src, vel, mask, size)
	}
	return projectAsm(dst.view(size), src.view(size), vel.view(size), mask.view(size), size)
}

func projectGo(dst, src, vel, mask Patch, size Size) (along, squared float32) {
	for i := range size.Rows {
		d, s, v, m := dst.Row(i, size.Cols), src.Row(i, size.Cols), vel.Row(i, size.Cols), mask.Row(i, size.Cols)
		var rowAlong, rowSquared float32
		for j := range d {
			g := s[j] * m[j]
			d[j] = g
			rowAlong += g * v[j]
			rowSquared += g * g
		}
		along, squared = along+rowAlong, squared+rowSquared
	}
	return along, squared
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
		p, v, d, m := pos.Row(i, size.Cols), vel.Row(i, size.Cols), dir.Row(i, size.Cols), mask.Row(i, size.Cols)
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

// FlipRates bounds the Zig-Zag rates of rows × Lanes variables, whose
// velocities sign are ±1, or 0 if held. Each bound is
// max(0, sign·(pos + t·vel) + margin·|sign|). It sets row i of dst to their sums over
// rows 0 to i, and one more row to the sums over columns 0 to j. It returns how many of those sums are at most level, and the last.
func FlipRates(dst, pos, vel, sign Patch, rows int, t, margin, level float32) (below int, total float32) {
	size := Size{rows, Lanes}.padded()
	if active == Generic {
		return flipRatesGo(dst, pos, vel, sign, size, t, margin, level)
	}
	return flipRatesAsm(dst.view(Size{rows + 1, Lanes}), pos.view(size), vel.view(size), sign.view(size), size, t, margin, level)
}

func flipRatesGo(dst, pos, vel, sign Patch, size Size, t, margin, level float32) (below int, total float32) {
	sums := dst.Row(size.Rows, Lanes)
	clear(sums)
	for i := range size.Rows {
		d, p, v, s := dst.Row(i, Lanes), pos.Row(i, Lanes), vel.Row(i, Lanes), sign.Row(i, Lanes)
		for j := range d {
			sums[j] += max(0, s[j]*(p[j]+t*v[j]+margin*s[j]))
			d[j] = sums[j]
		}
	}
	accumulate(sums)
	for below < Lanes && sums[below] <= level {
		below++
	}
	return below, sums[Lanes-1]
}
