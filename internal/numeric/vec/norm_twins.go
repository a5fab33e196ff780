package vec

import (
	"math"

	"example.com/carom/internal/numeric/box"
)

// The twins of an Operator's kernels follow its table, for a stretch of a row at a time.

const stretch = 8 * Lanes

// vectors holds a stretch of each component.
type vectors [mostComponents][stretch]float32

// stretches yields the first factor of each stretch of some rows, and its length.
func stretches(size extent, planes int) func(func(box.Point, int) bool) {
	return func(yield func(box.Point, int) bool) {
		for at := range box.Sized(box.Pt(size.Cols, size.Rows, planes)).Rows {
			for ; at.X < size.Cols; at.X += stretch {
				if !yield(at, min(stretch, size.Cols-at.X)) {
					return
				}
			}
		}
	}
}

// Add adds the component of a row of factors to sum, or with a sign of −1 its transpose.
func (c *Component) Add(sum []float32, x Patch, sign int) {
	for k, p := range c.Plus {
		plus := x.Run(p.Mul(sign), len(sum))[:len(sum)]
		if c.Minus == nil {
			for j := range sum {
				sum[j] += c.Scale * plus[j]
			}
			continue
		}
		minus := x.Run(c.Minus[k].Mul(sign), len(sum))[:len(sum)]
		for j := range sum {
			sum[j] += c.Scale * (plus[j] - minus[j])
		}
	}
}

// differences sets d to Dx for n factors from at.
func (o *Operator) differences(d *vectors, x Patch, f *Factors, at box.Point, n int) {
	for k := range o.Components {
		c, sum := &o.Components[k], d[k][:n]
		clear(sum)
		reads := c.reads.Add(at).Sub(o.Reads.Min())
		if !f.linksRows(reads) {
			continue
		}
		c.Add(sum, x.From(at), 1)
		for col := reads.Min().X; col < reads.Max().X-1; col++ {
			for j, link := range f.Across[col:][:len(sum)] {
				sum[j] *= link
			}
		}
	}
}

// orient multiplies d by A, or by its inverse.
func (o *Operator) orient(d *vectors, f *Factors, at box.Point, n int, inverse bool) {
	if f.Form != Oriented {
		return
	}
	var s [mostInPlane][stretch]float32
	for k := range o.Components {
		copy(s[k][:], f.Weight.Edge(k).Run(at, n))
	}
	for j := range n {
		amount := s[0][j]*d[0][j] + s[1][j]*d[1][j] + s[2][j]*d[2][j]
		if inverse {
			amount /= s[0][j]*s[0][j] + s[1][j]*s[1][j] + s[2][j]*s[2][j] - 1
		}
		d[0][j], d[1][j], d[2][j] = d[0][j]-amount*s[0][j], d[1][j]-amount*s[1][j], d[2][j]-amount*s[2][j]
	}
}

// dots sets dst to the inner products of two stretches of vectors, and returns it.
func (o *Operator) dots(dst []float32, a, b *vectors) []float32 {
	clear(dst)
	for k := range o.Components {
		for j, x := range a[k][:len(dst)] {
			dst[j] += x * b[k][j]
		}
	}
	return dst
}

func root(x float32) float32 { return float32(math.Sqrt(float64(x))) }

func (o *Operator) store(dst Flow, d *vectors, at box.Point, scales []float32) {
	for k := range o.Components {
		out, in := dst.Component(k).Run(at, len(scales))[:len(scales)], d[k][:len(scales)]
		for j, scale := range scales {
			out[j] = scale * in[j]
		}
	}
}

// moving sets d to w·AD(pos + t·vel) for n factors from at, along to its inner product with AD·vel, and squares to its own.
func (o *Operator) moving(d *vectors, along, squares []float32, pos, vel Patch, f *Factors, at box.Point, t float32) {
	var v vectors
	n := len(along)
	o.differences(d, pos, f, at, n)
	o.differences(&v, vel, f, at, n)
	o.orient(d, f, at, n, false)
	o.orient(&v, f, at, n, false)
	for k := range o.Components {
		for j, w := range f.Weight.Run(at, n) {
			d[k][j] = w * (d[k][j] + t*v[k][j])
		}
	}
	o.dots(along, d, &v)
	o.dots(squares, d, d)
}

func (o *Operator) directionsGo(dst Flow, pos, vel Patch, f *Factors, size extent, t, softness float32) (rate float32) {
	if o.isPlainTV(f) {
		return tvDirectionsGo(dst, pos, vel, f, size, t, softness)
	}
	var d vectors
	var scales, along [stretch]float32
	for at, n := range stretches(size, f.Size.Z) {
		o.moving(&d, along[:n], scales[:n], pos, vel, f, at, t)
		for j, w := range f.Weight.Run(at, n) {
			scales[j] = w * f.Inside[at.X+j] / root(scales[j]+softness)
			rate += scales[j] * along[j]
		}
		o.orient(&d, f, at, n, false)
		o.store(dst, &d, at, scales[:n])
	}
	return rate
}

func (o *Operator) slopesGo(dst Flow, x Patch, f *Factors, size extent, softness float32) {
	var d vectors
	var scales [stretch]float32
	for at, n := range stretches(size, f.Size.Z) {
		o.differences(&d, x, f, at, n)
		o.orient(&d, f, at, n, false)
		o.dots(scales[:n], &d, &d)
		for j, w := range f.Weight.Run(at, n) {
			scales[j] = w * w / root(w*w*scales[j]+softness)
		}
		o.orient(&d, f, at, n, false)
		o.store(dst, &d, at, scales[:n])
	}
}

func (o *Operator) reassessGo(ahead, pos, vel Patch, f *Factors, size extent, t, keep float32, changes []float32) {
	defer accumulate(changes)
	if o.isPlainTV(f) {
		tvReassessGo(ahead, pos, vel, f, size, t, keep, changes)
		return
	}
	var d vectors
	var squares, along [stretch]float32
	for at, n := range stretches(size, f.Size.Z) {
		o.moving(&d, along[:n], squares[:n], pos, vel, f, at, t)
		rates, sums := ahead.Run(at, n), changes[at.X:][:n]
		for j, w := range f.Weight.Run(at, n) {
			rate := padRate(w * along[j] / root(squares[j]+tiny))
			rates[j], sums[j] = rate, sums[j]+rate-keep*rates[j]
		}
	}
}

func padRate(rate float32) float32 { return rate + roughness*Abs(rate) }

func (o *Operator) ascendGo(p Flow, u Patch, f *Factors, size extent, keep, step float32) {
	if o.isPlainTV(f) {
		tvAscendGo(p, u, f, size, keep, step)
		return
	}
	var d, old vectors
	var scales [stretch]float32
	for at, n := range stretches(size, f.Size.Z) {
		o.differences(&d, u, f, at, n)
		o.orient(&d, f, at, n, false)
		for k := range o.Components {
			copy(old[k][:], p.Component(k).Run(at, n))
		}
		o.orient(&old, f, at, n, true)
		for k := range o.Components {
			Blend(d[k][:n], keep, old[k][:], step, d[k][:], 0, d[k][:])
		}
		o.dots(scales[:n], &d, &d)
		for j, w := range f.Weight.Run(at, n) {
			scales[j] = w / root(max(w*w+tiny, scales[j]))
		}
		o.orient(&d, f, at, n, false)
		o.store(p, &d, at, scales[:n])
	}
}

// tiny keeps 0/0 away from a factor of no weight.
const tiny = 1e-30

func (o *Operator) applyGo(dst Flow, x Patch, f *Factors, size extent) {
	var d vectors
	for at, n := range stretches(size, f.Size.Z) {
		o.differences(&d, x, f, at, n)
		o.orient(&d, f, at, n, false)
		o.orient(&d, f, at, n, false)
		o.store(dst, &d, at, f.Weight.Run(at, n))
	}
}

func (o *Operator) divergeGo(dst Patch, size extent, planes int, a float32, x Patch, b float32, y Patch, c float32, p Flow) {
	var room [stretch]float32
	for at, n := range stretches(size, planes) {
		pull := room[:n]
		clear(pull)
		for k := range o.Components {
			o.Components[k].Add(pull, p.Component(k).From(at), -1)
		}
		out, xs, ys := dst.Run(at, n)[:n], x.Run(at, n)[:n], y.Run(at, n)[:n]
		for j := range pull {
			out[j] = a*xs[j] + b*ys[j] + c*pull[j]
		}
	}
}
