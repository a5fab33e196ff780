package testkit

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/imaging"
)

// A Variant turns a problem of one σ and one α into one with other terms.
type Variant struct {
	Name   string
	Change func(*imaging.Problem)
}

// Of returns the variant of a problem.
func (v Variant) Of(p imaging.Problem) imaging.Problem {
	v.Change(&p)
	return p
}

// toMap replaces a number by a map round it, in the shape of the observations times scale.
func toMap(p *imaging.Problem, number *float64, scale int) mat.Matrix {
	rows, cols := p.Observed.Dims()
	values := Uneven(scale*rows, scale*cols, *number, 0.5)
	*number = 0
	return values
}

// edgeVectors returns ones of every direction, with lengths up to 0.9.
func edgeVectors(rows, cols int) (down, across *mat.Dense) {
	down, across = Noise(rows, cols, 1), Noise(rows, cols, 2)
	for at, d := range down.RawMatrix().Data {
		a := across.RawMatrix().Data[at]
		shrink := 0.9 / max(1, math.Hypot(d, a))
		down.RawMatrix().Data[at], across.RawMatrix().Data[at] = shrink*d, shrink*a
	}
	return down, across
}

// Variants has every term, alone and in company. A new term joins the conformance suite by an entry here.
var Variants = []Variant{
	{"alpha", func(*imaging.Problem) {}},
	{"beta", func(p *imaging.Problem) { p.Alpha, p.Beta = 0, p.Alpha/2 }},
	{"alpha and beta", func(p *imaging.Problem) { p.Beta = p.Alpha / 3 }},
	{"l1", func(p *imaging.Problem) { p.Alpha, p.L1, p.Offset = 0, p.Alpha, 100 }},
	{"a map of alpha", func(p *imaging.Problem) { p.Maps.Alpha = toMap(p, &p.Alpha, 1) }},
	{"a map of sigma", func(p *imaging.Problem) { p.Maps.Sigma, p.Offset, p.Background = toMap(p, &p.Sigma, 1), 70, 20 }},
	{"upsampled", func(p *imaging.Problem) { p.Upsample = 2 }},
	{"edges", func(p *imaging.Problem) {
		p.Beta = p.Alpha / 3
		p.Maps.Alpha, p.Maps.Beta = toMap(p, &p.Alpha, 1), toMap(p, &p.Beta, 1)
		if p.Planes == 0 {
			p.Maps.EdgeDown, p.Maps.EdgeAcross = edgeVectors(p.Observed.Dims())
		}
	}},
	{"everything", func(p *imaging.Problem) {
		p.Upsample, p.Beta, p.L1, p.Background, p.Offset = 2, p.Alpha/2, p.Alpha/2, 2, 98
		p.Maps = imaging.Maps{Sigma: toMap(p, &p.Sigma, 1), Background: toMap(p, &p.Background, 1), Beta: toMap(p, &p.Beta, 2)}
		p.Maps.L1 = toMap(p, &p.L1, 2)
	}},
}
