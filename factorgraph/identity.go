package factorgraph

import (
	"math"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/random"
)

// fingerprint describes the posterior, but not where its chain starts. Factors are
// opaque, so their values at a few scattered points stand for their parameters,
// rounded so that processors agree on them.
func (s *structure) fingerprint(c *codec.Codec) {
	x := make([]float64, len(s.variables))
	inputs := make([]float64, s.inputs())
	values := make([]float32, len(s.nodes))
	for k, scale := range []float64{0.1, 3} {
		for i, v := range s.variables {
			x[i] = v.probe(random.Key(k).Child(i).Float64(), scale)
		}
		for input := range inputs {
			inputs[input] = s.evaluate(int32(input), x)
		}
		for f, n := range s.nodes {
			values[f] = float32(n.Value(inputs[n.first:n.end]))
			if math.IsNaN(float64(values[f])) {
				values[f] = 0 // NaNs differ between processors
			}
		}
		c.Floats(x)
		c.Singles(values)
	}
}

// probe returns a value within the variable's range, from a number between 0 and 1.
func (v *variable) probe(u, scale float64) float64 {
	switch below, above := math.IsInf(v.low, -1), math.IsInf(v.high, 1); {
	case below && above:
		return scale * (2*u - 1)
	case below:
		return v.high - float64(scale*u)
	case above:
		return v.low + float64(scale*u)
	}
	return v.low + float64((v.high-v.low)*u) // the conversions forbid fused operations, which round differently
}
