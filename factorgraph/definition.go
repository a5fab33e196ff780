package factorgraph

import (
	"iter"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/formula/symbolic"
)

func init() {
	symbolic.ModelOf = func(g interface{ Err() error }) (*symbolic.Model, error) { return g.(*Graph).definition() }
}

// definition lays the graph open for package auto.
func (g *Graph) definition() (*symbolic.Model, error) {
	if err := g.check(); err != nil {
		return nil, err
	}
	frozen := *g // the graph may grow once the run has started
	m := &symbolic.Model{
		Names: namesOf(g.variables), Factors: make([]symbolic.Factor, len(g.factors)),
		Identity: func() uint64 {
			s := frozen.compiled().index()
			return s.landmarks().Refine(codec.Fingerprint(s.fingerprint))
		},
	}
	for i, v := range g.variables {
		m.Variables = append(m.Variables, symbolic.Unknown{Start: v.start, Range: g.rangeOf(i), Circular: v.circular})
	}
	for i, f := range g.factors {
		if source, ok := f.(*formula); ok {
			m.Factors[i].Energy = source.energy
			continue
		}
		m.Factors[i].Function = f
		for terms := range g.inputsOf(i) {
			m.Factors[i].Inputs = append(m.Factors[i].Inputs, sumOf(terms))
		}
	}
	return m, nil
}

// inputsOf yields the terms of each of a factor's inputs.
func (g *Graph) inputsOf(factor int) iter.Seq[[]term] {
	start := func(ends []int32, i int) int32 {
		if i == 0 {
			return 0
		}
		return ends[i-1]
	}
	return func(yield func([]term) bool) {
		for input := int(start(g.inputEnds, factor)); input < int(g.inputEnds[factor]); input++ {
			if !yield(g.terms[start(g.termEnds, input):g.termEnds[input]]) {
				return
			}
		}
	}
}
