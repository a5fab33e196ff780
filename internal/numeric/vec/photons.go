package vec

import "example.com/carom/internal/numeric/box"

// Photons are some observations whose energy is Σ Exposure·μ − n·log μ. At time t, μ is Pos + t·Vel, and n is Counts.
type Photons struct {
	Pos, Vel, Counts Patch
	// Mask is 1 for those that are wanted, and otherwise 0. Force takes any factors.
	Mask     Patch
	Size     box.Point
	Exposure float32
}

// instant is the least time that float32 resolves well in an epoch. A μ that is nearer than that to zero counts as that near.
const instant = 1e-5

// A PhotonRate is how fast that energy grows. With q = Vel/μ, Curvature is Σ n·q², and Quartic is
// Σ q⁴ over the counts that are not zero. Gross is the sum of the sizes of the rate's parts.
type PhotonRate struct{ Rate, Curvature, Quartic, Gross float32 }

// Rate returns that at time t.
func (p *Photons) Rate(t float32) (sum PhotonRate) {
	flat := padded(p.Size)
	for k := range p.Size.Z {
		var r PhotonRate
		pos, vel, counts, mask := p.plane(k)
		if active == Generic {
			r = photonRateGo(pos, vel, counts, mask, flat, t, p.Exposure)
		} else {
			r.Rate, r.Curvature, r.Quartic, r.Gross = photonRateAsm(
				pos.view(flat), vel.view(flat), counts.view(flat), mask.view(flat), flat, t, p.Exposure)
		}
		sum = PhotonRate{sum.Rate + r.Rate, sum.Curvature + r.Curvature, sum.Quartic + r.Quartic, sum.Gross + r.Gross}
	}
	return sum
}

// Force sets dst to the energy's derivative by each μ at time t. It may be Pos.
func (p *Photons) Force(dst Patch, t float32) {
	flat := padded(p.Size)
	for k := range p.Size.Z {
		pos, vel, counts, mask := p.plane(k)
		if active == Generic {
			photonForceGo(dst.Plane(k), pos, vel, counts, mask, flat, t, p.Exposure)
		} else {
			photonForceAsm(dst.Plane(k).view(flat), pos.view(flat), vel.view(flat), counts.view(flat), mask.view(flat), flat, t, p.Exposure)
		}
	}
}

func (p *Photons) plane(k int) (pos, vel, counts, mask Patch) {
	return p.Pos.Plane(k), p.Vel.Plane(k), p.Counts.Plane(k), p.Mask.Plane(k)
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

func photonRateGo(pos, vel, counts, mask Patch, size extent, t, exposure float32) (r PhotonRate) {
	for i := range size.Rows {
		pos, vel, counts := pos.Row(i, size.Cols), vel.Row(i, size.Cols), counts.Row(i, size.Cols)
		var rate float32
		for j, mask := range mask.Row(i, size.Cols) {
			v, n := mask*vel[j], counts[j]
			inverse := inverseMean(pos[j], v, n, t)
			q := v * inverse
			rate += v * (exposure - n*inverse)
			r.Curvature, r.Quartic, r.Gross = r.Curvature+n*q*q, r.Quartic+q*q*q*q, r.Gross+Abs(v)*(exposure+n*inverse)
		}
		r.Rate += rate
	}
	return r
}

func photonForceGo(dst, pos, vel, counts, mask Patch, size extent, t, exposure float32) {
	for i := range size.Rows {
		out, pos, vel, counts := dst.Row(i, size.Cols), pos.Row(i, size.Cols), vel.Row(i, size.Cols), counts.Row(i, size.Cols)
		for j, mask := range mask.Row(i, size.Cols) {
			out[j] = mask * (exposure - counts[j]*inverseMean(pos[j], vel[j], counts[j], t))
		}
	}
}
