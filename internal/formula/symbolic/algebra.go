package symbolic

import (
	"fmt"
	"math"
	"slices"
)

// The constructors here rewrite what they are given where that is exact. A positive variable is
// sampled as an exponential, so most of a law's logarithms and quotients turn into sums.

func newAtom(f Function, a, b Expr) Expr {
	e := Expr{}.inherit(a).inherit(b)
	e.terms = []term{{leaf{atom: &atom{f, a, b}}, 1}}
	return e
}

// single returns the atom of an expression that is just a multiple of one, or else nil.
func (e Expr) single() (a *atom, weight float64) {
	if e.constant != 0 || len(e.terms) != 1 {
		return nil, 0
	}
	return e.terms[0].atom, e.terms[0].weight
}

// unweighted takes the weight out of an expression of one term, so that its multiples can share atoms.
func (e Expr) unweighted() (unit Expr, weight float64) {
	if e.constant != 0 || len(e.terms) != 1 || e.terms[0].weight == 1 {
		return e, 1
	}
	weight, e.terms = e.terms[0].weight, []term{{e.terms[0].leaf, 1}}
	return e, weight
}

// Times returns a product.
func Times(a, b Expr) Expr {
	switch {
	case len(a.terms) == 0:
		return Scale(a.constant, b).inherit(a)
	case len(b.terms) == 0:
		return Scale(b.constant, a).inherit(b)
	}
	a, first := a.unweighted()
	b, second := b.unweighted()
	if a.constant == b.constant && slices.Equal(a.terms, b.terms) {
		return Scale(first*second, Raise(a, 2)).inherit(b)
	}
	return Scale(first*second, newAtom(Function{Op: Product}, a, b))
}

func (t term) isSquare() bool { return t.atom != nil && t.atom.Op == Square && t.weight > 0 }

// Raise returns a power.
func Raise(e Expr, exponent float64) Expr {
	switch inner, weight := e.single(); {
	case math.IsNaN(exponent - exponent):
		return Constant(exponent)
	case exponent == 0:
		return Constant(1).inherit(e)
	case exponent == 1:
		return e
	case len(e.terms) == 0:
	case inner != nil && inner.Op == Square && weight > 0:
		return Scale(math.Pow(weight, exponent), Raise(Apply(Abs, inner.a), 2*exponent)).inherit(e)
	case exponent == 0.5 && e.constant == 0 && len(e.terms) == 2 && e.terms[0].isSquare() && e.terms[1].isSquare():
		root := func(t term) Expr { return Scale(math.Sqrt(t.weight), t.atom.a) }
		return newAtom(Function{Op: Hypot}, root(e.terms[0]), root(e.terms[1])).inherit(e)
	case inner != nil && inner.Op == Abs && exponent == 2:
		return Scale(weight*weight, Raise(inner.a, 2)).inherit(e)
	default:
		if log, ok := logarithm(e); ok {
			return Apply(Exp, Scale(exponent, log)).inherit(e)
		}
	}
	if exponent == 2 {
		return apply(Function{Op: Square}, e)
	}
	return apply(Function{Power, exponent}, e)
}

// Apply returns a function of an expression. Raise and Times make the powers and the products.
func Apply(op Op, e Expr) Expr {
	switch op {
	case Log:
		if log, ok := logarithm(e); ok {
			return log.inherit(e)
		}
	case Log1p:
		if log, ok := logarithm(Sum(Constant(1), e)); ok {
			return log.inherit(e)
		}
		if inner, weight := e.single(); inner != nil && inner.Op == Exp && weight > 0 {
			return Apply(Softplus, Sum(inner.a, Constant(math.Log(weight)))).inherit(e)
		}
	}
	return apply(Function{Op: op}, e)
}

func apply(f Function, e Expr) Expr {
	switch {
	case e.err != nil:
		return e
	case len(e.terms) > 0:
		return newAtom(f, e, Expr{})
	}
	value, _ := f.At(e.constant)
	if math.IsNaN(value - value) {
		return Failure(fmt.Errorf("a function in it is %v at the constant %v", value, e.constant))
	}
	return Constant(value).inherit(e)
}

// logarithm returns that of an expression whose form shows it to be positive, if no Log is needed for it.
func logarithm(e Expr) (log Expr, ok bool) {
	if len(e.terms) != 1 || e.terms[0].atom == nil {
		return log, false
	}
	inner, weight := e.terms[0].atom, e.terms[0].weight
	switch {
	case inner.Op == Sigmoid && weight < 0 && e.constant == -weight: // 1 − sigmoid(x) is sigmoid(−x)
		log, weight = Scale(-1, Apply(Softplus, inner.a)), -weight
	case e.constant != 0 || weight < 0:
		return log, false
	case inner.Op == Exp:
		log = inner.a
	case inner.Op == Sigmoid:
		log = Scale(-1, Apply(Softplus, Scale(-1, inner.a)))
	case inner.Op == Product:
		if log, ok = logarithm(inner.a); !ok {
			return log, false
		}
		second, ok := logarithm(inner.b)
		if !ok {
			return log, false
		}
		log = Sum(log, second)
	default:
		return log, false
	}
	return Sum(log, Constant(math.Log(weight))), true
}

// A Substitution puts expressions in the place of some variables.
type Substitution struct {
	For  map[int32]Expr
	done map[*atom]Expr
}

// In returns an expression with the substitution made.
func (s *Substitution) In(e Expr) Expr {
	if len(s.For) == 0 {
		return e
	}
	parts := append(make([]Expr, 0, 1+len(e.terms)), Constant(e.constant))
	for _, t := range e.terms {
		part, replaced := s.For[t.variable]
		if t.atom != nil {
			part = s.atom(t.atom)
		} else if !replaced {
			part = Of(int(t.variable))
		}
		parts = append(parts, Scale(t.weight, part))
	}
	return Sum(parts...)
}

func (s *Substitution) atom(a *atom) Expr {
	e, ok := s.done[a]
	if ok {
		return e
	}
	switch argument := s.In(a.a); a.Op {
	case Product:
		e = Times(argument, s.In(a.b))
	case Hypot:
		e = newAtom(a.Function, argument, s.In(a.b))
	case Square:
		e = Raise(argument, 2)
	case Power:
		e = Raise(argument, a.Exponent)
	default:
		e = Apply(a.Op, argument)
	}
	if s.done == nil {
		s.done = map[*atom]Expr{}
	}
	s.done[a] = e
	return e
}
