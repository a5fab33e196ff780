package vec

import (
	"image"
	"math"
)

// The twins of an Operator's kernels follow its table, for a stretch of a row at a time.

const stretch = 8 * Lanes

// vectors holds a stretch of each component.
type vectors [mostComponents][stretch]float32

// stretches yields the first factor of each stretch of some rows, and its length.
func stretches(top int, size Size) func(func(image.Point, int) bool) {
	return func(yield func(image.Point, int) bool) {
		for i := top; i < top+size.Rows; i++ {
			for j := 0; j < size.Cols; j += stretch {
				if !yield(image.Pt(j, i), min(stretch, size.Cols-j)) {
					return
				}
			}
		}
	}
}

func (p Patch) from(at image.Point, n int) []float32 { return p.At(0, at.X).Row(at.Y, n) }

// Add adds the component of a row of factors to sum, or with a sign of −1 its transpose.
func (c *Component) Add(sum []float32, x Patch, sign int) {
	for k, p := range c.Plus {
		plus := x.from(p.Mul(sign), len(sum))[:len(sum)]
		if c.Minus == nil {
			for j := range sum {
				sum[j] += c.Scale * plus[j]
			}
			continue
		}
		minus := x.from(c.Minus[k].Mul(sign), len(sum))[:len(sum)]
		for j := range sum {
			sum[j] += c.Scale * (plus[j] - minus[j])
		}
	}
}

// differences sets d to Dx for n factors from at.
func (o *Operator) differences(d *vectors, x Patch, f *Factors, at image.Point, n int) {
	for k := range o.Components {
		c, sum := &o.Components[k], d[k][:n]
		clear(sum)
		reads := c.reads.Add(at).Sub(o.Reads.Min)
		if !linked(f.Down[reads.Min.Y : reads.Max.Y-1]) {
			continue
		}
		c.Add(sum, x.At(at.Y, at.X), 1)
		for col := reads.Min.X; col < reads.Max.X-1; col++ {
			for j, link := range f.Across[col:][:len(sum)] {
				sum[j] *= link
			}
		}
	}
}

// orient multiplies d by A, or by its inverse.
func (o *Operator) orient(d *vectors, f *Factors, at image.Point, n int, inverse bool) {
	if f.Form != Oriented {
		return
	}
	var s vectors
	for k := range o.Components {
		copy(s[k][:], f.Weight.Edge(k).from(at, n))
	}
	for j := range n {
		amount := s[0][j]*d[0][j] + s[1][j]*d[1][j] + s[2][j]*d[2][j]
		if inverse {
			amount /= s.squared(j) - 1
		}
		d[0][j], d[1][j], d[2][j] = d[0][j]-amount*s[0][j], d[1][j]-amount*s[1][j], d[2][j]-amount*s[2][j]
	}
}

// squared returns the squared length of one vector. The components that an operator lacks are zero.
func (d *vectors) squared(j int) float32 { return d[0][j]*d[0][j] + d[1][j]*d[1][j] + d[2][j]*d[2][j] }

func root(x float32) float32 { return float32(math.Sqrt(float64(x))) }

func (o *Operator) store(dst Flow, d *vectors, at image.Point, scales []float32) {
	for k := range o.Components {
		out, in := dst.Component(k).from(at, len(scales))[:len(scales)], d[k][:len(scales)]
		for j, scale := range scales {
			out[j] = scale * in[j]
		}
	}
}

func (o *Operator) directionsGo(dst Flow, pos, vel Patch, f *Factors, size Size, t, softness float32) (rate float32) {
	if o.isPlainTV(f) {
		return tvDirectionsGo(dst, pos, vel, f, size, t, softness)
	}
	var d, v vectors
	var scales [stretch]float32
	for at, n := range stretches(0, size) {
		o.differences(&d, pos, f, at, n)
		o.differences(&v, vel, f, at, n)
		o.orient(&d, f, at, n, false)
		o.orient(&v, f, at, n, false)
		inside := f.Inside[at.X:][:n]
		for j, w := range f.Weight.from(at, n) {
			d[0][j], d[1][j], d[2][j] = w*(d[0][j]+t*v[0][j]), w*(d[1][j]+t*v[1][j]), w*(d[2][j]+t*v[2][j])
			scales[j] = w * inside[j] / root(d.squared(j)+softness)
			rate += scales[j] * (d[0][j]*v[0][j] + d[1][j]*v[1][j] + d[2][j]*v[2][j])
		}
		o.orient(&d, f, at, n, false)
		o.store(dst, &d, at, scales[:n])
	}
	return rate
}

func (o *Operator) roughnessGo(dst []float32, vel Patch, f *Factors, size Size) {
	if o.isPlainTV(f) {
		tvRoughnessGo(dst, vel, f, size)
		return
	}
	var v vectors
	for block := range dst {
		var sum float32
		for at, n := range stretches(block*size.Rows, size) {
			o.differences(&v, vel, f, at, n)
			o.orient(&v, f, at, n, false)
			inside := f.Inside[at.X:][:n]
			for j, w := range f.Weight.from(at, n) {
				sum += w * inside[j] * root(v.squared(j))
			}
		}
		dst[block] = sum
	}
}

func (o *Operator) ascendGo(p Flow, u Patch, f *Factors, size Size, keep, step float32) {
	if o.isPlainTV(f) {
		tvAscendGo(p, u, f, size, keep, step)
		return
	}
	var d, old vectors
	var scales [stretch]float32
	for at, n := range stretches(0, size) {
		o.differences(&d, u, f, at, n)
		o.orient(&d, f, at, n, false)
		for k := range o.Components {
			copy(old[k][:], p.Component(k).from(at, n))
		}
		o.orient(&old, f, at, n, true)
		for k := range o.Components {
			Blend(d[k][:n], keep, old[k][:], step, d[k][:], 0, d[k][:])
		}
		for j, w := range f.Weight.from(at, n) {
			scales[j] = w / root(max(w*w+tiny, d.squared(j)))
		}
		o.orient(&d, f, at, n, false)
		o.store(p, &d, at, scales[:n])
	}
}

// tiny keeps 0/0 away from a factor of no weight.
const tiny = 1e-30

func (o *Operator) applyGo(dst Flow, x Patch, f *Factors, size Size) {
	var d vectors
	for at, n := range stretches(0, size) {
		o.differences(&d, x, f, at, n)
		o.orient(&d, f, at, n, false)
		o.orient(&d, f, at, n, false)
		o.store(dst, &d, at, f.Weight.from(at, n))
	}
}

func (o *Operator) divergeGo(dst Patch, size Size, a float32, x Patch, b float32, y Patch, c float32, p Flow) {
	var room [stretch]float32
	for at, n := range stretches(0, size) {
		pull := room[:n]
		clear(pull)
		for k := range o.Components {
			o.Components[k].Add(pull, p.Component(k).At(at.Y, at.X), -1)
		}
		out, xs, ys := dst.from(at, n)[:n], x.from(at, n)[:n], y.from(at, n)[:n]
		for j := range pull {
			out[j] = a*xs[j] + b*ys[j] + c*pull[j]
		}
	}
}
