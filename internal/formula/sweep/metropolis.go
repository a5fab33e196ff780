package sweep

import (
	"math"

	"example.com/carom/internal/codec"
)

// A stride says how bold proposals are. Below 1 it is the share of one that is fresh noise, and at 1 they are independent of the state.
type stride struct{ size, most, steps float64 }

// shares returns those of the state and of the noise.
func (s *stride) shares() (kept, fresh float64) {
	fresh = min(1, s.size)
	return math.Sqrt(1 - fresh*fresh), fresh
}

// adapt follows a proposal of warm-up.
func (s *stride) adapt(chance float64) {
	const wanted = 0.5
	s.steps++
	s.size = min(s.most, s.size*math.Exp((chance-wanted)*3/math.Sqrt(s.steps+3)))
}

func (s *stride) sync(c *codec.Codec) { c.Float(&s.size, &s.steps) }

// accepts is the Metropolis test of the proposed point.
func (p *process) accepts(rise float64, s *stride, tuning bool) bool {
	if math.IsNaN(rise - rise) {
		rise = math.Inf(1)
	}
	if tuning {
		s.adapt(math.Exp(-max(0, rise)))
	}
	if rise > p.stream.Exponential() {
		p.work.Rejections++
		return false
	}
	p.work.Events++
	copy(p.x, p.proposed)
	return true
}

func (p *process) normals(n int) []float32 {
	if cap(p.noise) < n {
		p.noise = make([]float32, n)
	}
	p.stream.Normals(p.noise[:n])
	return p.noise[:n]
}
