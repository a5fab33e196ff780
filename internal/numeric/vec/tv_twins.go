package vec

// Total variation with one weight is the commonest prior, and these twins take a third of the time of those that follow a table.

func (o *Operator) isPlainTV(f *Factors) bool {
	return o == FirstDifferences && f.Form == Even && f.Size.Z == 1
}

// neighbours returns a row of pixels, and those to their right and below them.
func (p Patch) neighbours(row, cols int) (here, right, below []float32) {
	return p.Row(row, cols)[:cols], p.At(0, 1).Row(row, cols)[:cols], p.Row(row+1, cols)[:cols]
}

func (f Flow) rows(row, cols int) (across, down []float32) {
	return f.Row(row, cols)[:cols], f.Component(1).Row(row, cols)[:cols]
}

func tvDirectionsGo(dst Flow, pos, vel Patch, f *Factors, size extent, t, softness float32) (rate float32) {
	across, inside := f.Across[:size.Cols], f.Inside[:size.Cols]
	for i, down := range f.Down[:size.Rows] {
		p, pRight, pBelow := pos.neighbours(i, size.Cols)
		v, vRight, vBelow := vel.neighbours(i, size.Cols)
		outX, outY := dst.rows(i, size.Cols)
		for j := range outX {
			vx, vy := vRight[j]-v[j], vBelow[j]-v[j]
			dx, dy := (pRight[j]-p[j]+t*vx)*across[j], (pBelow[j]-p[j]+t*vy)*down
			scale := inside[j] / root(dx*dx+dy*dy+softness)
			outX[j], outY[j] = dx*scale, dy*scale
			rate += scale * (dx*vx + dy*vy)
		}
	}
	return rate
}

func tvReassessGo(ahead, pos, vel Patch, f *Factors, size extent, t, keep float32, changes []float32) {
	across, changes := f.Across[:size.Cols], changes[:size.Cols]
	for i, down := range f.Down[:size.Rows] {
		p, pRight, pBelow := pos.neighbours(i, size.Cols)
		v, vRight, vBelow := vel.neighbours(i, size.Cols)
		rates := ahead.Row(i, size.Cols)[:size.Cols]
		for j := range rates {
			vx, vy := vRight[j]-v[j], vBelow[j]-v[j]
			dx, dy := (pRight[j]-p[j]+t*vx)*across[j], (pBelow[j]-p[j]+t*vy)*down
			rate := padRate((dx*vx + dy*vy) / root(dx*dx+dy*dy+tiny))
			rates[j], changes[j] = rate, changes[j]+rate-keep*rates[j]
		}
	}
}

func tvAscendGo(p Flow, u Patch, f *Factors, size extent, keep, step float32) {
	across := f.Across[:size.Cols]
	for i, down := range f.Down[:size.Rows] {
		x, right, below := u.neighbours(i, size.Cols)
		px, py := p.rows(i, size.Cols)
		for j := range px {
			dx, dy := keep*px[j]+step*(right[j]-x[j])*across[j], keep*py[j]+step*(below[j]-x[j])*down
			scale := 1 / root(max(1, dx*dx+dy*dy))
			px[j], py[j] = dx*scale, dy*scale
		}
	}
}
