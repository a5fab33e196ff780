package factorgraph

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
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

// landmarks describes what fingerprint's rounding hides. Each factor is surveyed along a line through its inputs' ranges.
func (s *structure) landmarks() (landmarks engine.Landmarks) {
	x := make([]float64, len(s.variables))
	for i, v := range s.variables {
		x[i] = v.probe(random.Key(0).Child(i).Float64(), 1)
	}
	room := func() []float64 { return make([]float64, s.mostInputs) }
	origin, direction, inputs, grad, ranges := room(), room(), room(), room(), make([]engine.Range, s.mostInputs)
	for k := range direction {
		direction[k] = 0.5 + random.Key(1).Child(k).Float64()
	}
	for f, n := range s.nodes {
		size := n.end - n.first
		for k := range size {
			origin[k] = s.evaluate(n.first+k, x)
			ranges[k] = s.innerRange(n.first+k, origin[k])
		}
		landmarks.Survey(f, n.Value(origin[:size]), func(t float64) float64 {
			for k, r := range ranges[:size] {
				inputs[k] = max(r.Low, min(r.High, origin[k]+float64(t*direction[k])))
			}
			n.Gradient(grad[:size], inputs[:size])
			return floats.Dot(grad[:size], direction[:size])
		})
	}
	return landmarks
}

// innerRange returns an input's range, with its finite ends drawn a little toward a value within.
func (s *structure) innerRange(input int32, within float64) (r engine.Range) {
	for _, t := range s.termsOf(input) {
		a, b := t.weight*s.variables[t.variable].low, t.weight*s.variables[t.variable].high
		r.Low, r.High = r.Low+min(a, b), r.High+max(a, b)
	}
	inward := func(end float64) float64 {
		if math.IsInf(end, 0) {
			return end
		}
		return end + (within-end)/1024
	}
	return engine.Range{Low: inward(r.Low), High: inward(r.High)}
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
