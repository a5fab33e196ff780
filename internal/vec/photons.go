package vec

// Photons are some observations whose energy is Σ Exposure·μ − n·log μ. At time t, μ is Pos + t·Vel, and n is Counts.
type Photons struct {
	Pos, Vel, Counts Patch
	// Mask is 1 for those that are wanted, and otherwise 0.
	Mask Patch
	Size
	Exposure float32
}

// instant is the least time that float32 resolves well in an epoch. A μ that is nearer than that to zero counts as that near.
const instant = 1e-5

// A PhotonRate is how fast that energy grows. With q = Vel/μ, Curvature is Σ n·q², and Quartic is
// Σ q⁴ over the counts that are not zero. Gross is the sum of the sizes of the rate's parts.
type PhotonRate struct{ Rate, Curvature, Quartic, Gross float32 }

// Rate returns that at time t.
func (p *Photons) Rate(t float32) (r PhotonRate) {
	size := p.padded()
	if active == Generic {
		return p.rateGo(size, t)
	}
	r.Rate, r.Curvature, r.Quartic, r.Gross = photonRateAsm(
		p.Pos.view(size), p.Vel.view(size), p.Counts.view(size), p.Mask.view(size), size, t, p.Exposure)
	return r
}

// Force sets dst to the energy's derivative by each μ at time t. It may be Pos.
func (p *Photons) Force(dst Patch, t float32) {
	size := p.padded()
	if active == Generic {
		p.forceGo(dst, size, t)
		return
	}
	photonForceAsm(dst.view(size), p.Pos.view(size), p.Vel.view(size), p.Counts.view(size), p.Mask.view(size), size, t, p.Exposure)
}

// inverseMean returns 1/μ, or zero for a count of zero.
func inverseMean(pos, vel, count, t float32) float32 {
	if count == 0 {
		return 0
	}
	return 1 / max(pos+t*vel, instant*Abs(vel)+leastMean)
}

// leastMean keeps n/μ finite.
const leastMean = 1e-20

func (p *Photons) rateGo(size Size, t float32) (r PhotonRate) {
	for i := range size.Rows {
		pos, vel, counts := p.Pos.Row(i, size.Cols), p.Vel.Row(i, size.Cols), p.Counts.Row(i, size.Cols)
		var rate float32
		for j, mask := range p.Mask.Row(i, size.Cols) {
			v, n := mask*vel[j], counts[j]
			inverse := inverseMean(pos[j], v, n, t)
			q := v * inverse
			rate += v * (p.Exposure - n*inverse)
			r.Curvature, r.Quartic, r.Gross = r.Curvature+n*q*q, r.Quartic+q*q*q*q, r.Gross+Abs(v)*(p.Exposure+n*inverse)
		}
		r.Rate += rate
	}
	return r
}

func (p *Photons) forceGo(dst Patch, size Size, t float32) {
	for i := range size.Rows {
		out, pos, vel, counts := dst.Row(i, size.Cols), p.Pos.Row(i, size.Cols), p.Vel.Row(i, size.Cols), p.Counts.Row(i, size.Cols)
		for j, mask := range p.Mask.Row(i, size.Cols) {
			out[j] = mask * (p.Exposure - counts[j]*inverseMean(pos[j], vel[j], counts[j], t))
		}
	}
}
