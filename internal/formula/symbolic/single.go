package symbolic

import (
	"math"
	"sync"

	"example.com/carom/internal/formula/interval"
)

// A Single is one expression as a function of its own variables, for the samplers that take a factor at a time.
type Single struct {
	Program
	// Inputs are the variables that it uses, in the order in which its methods take them.
	Inputs []int32
}

// NewSingle compiles an expression that has passed Check.
func NewSingle(e Expr) *Single {
	s, places, seen := new(Single), map[int32]int32{}, map[*atom]bool{}
	var visit func(Expr)
	visit = func(e Expr) {
		for _, t := range e.terms {
			if _, listed := places[t.variable]; t.atom == nil && !listed {
				places[t.variable], s.Inputs = int32(len(s.Inputs)), append(s.Inputs, t.variable)
			} else if t.atom != nil && !seen[t.atom] {
				seen[t.atom] = true
				visit(t.atom.a)
				visit(t.atom.b)
			}
		}
	}
	visit(e)
	b := newBuilder(len(s.Inputs), len(seen), func(variable int32) int32 { return places[variable] })
	b.Energy = b.form(e)
	s.Program = b.Program
	return s
}

// A workspace has an entry for each node. The methods may run on several goroutines at once.
type workspace struct {
	values, adjoints, byA, byB []float64
	ranges, rates              []interval.Interval
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

func (s *Single) workspace() *workspace {
	w, n := workspaces.Get().(*workspace), len(s.Nodes)
	if len(w.values) < n {
		*w = workspace{
			make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n),
			make([]interval.Interval, n), make([]interval.Interval, n),
		}
	}
	return w
}

func (s *Single) evaluate(w *workspace, x []float64) float64 {
	copy(w.values, x)
	for i := s.Variables; i < len(s.Nodes); i++ {
		n := &s.Nodes[i]
		if a := n.A.Value(w.values); n.Op.Binary() {
			w.values[i], w.byA[i], w.byB[i] = n.Op.Of(a, n.B.Value(w.values))
		} else {
			w.values[i], w.byA[i] = n.At(a)
		}
	}
	return s.Energy.Value(w.values)
}

// Value evaluates the expression.
func (s *Single) Value(x []float64) float64 {
	w := s.workspace()
	defer workspaces.Put(w)
	return s.evaluate(w, x)
}

// Gradient differentiates it, in reverse mode.
func (s *Single) Gradient(grad, x []float64) {
	w := s.workspace()
	defer workspaces.Put(w)
	s.evaluate(w, x)
	clear(w.adjoints[:len(s.Nodes)])
	spread := func(f Form, force float64) {
		for _, t := range f.Terms {
			w.adjoints[t.Node] += force * t.Weight
		}
	}
	spread(s.Energy, 1)
	for i := len(s.Nodes) - 1; i >= s.Variables; i-- {
		spread(s.Nodes[i].A, w.adjoints[i]*w.byA[i])
		spread(s.Nodes[i].B, w.adjoints[i]*w.byB[i])
	}
	copy(grad, w.adjoints)
}

// MostRate bounds the derivative in a direction, over a box of the inputs. It is not finite if the box leaves the domain.
func (s *Single) MostRate(direction []float64, box func(input int) interval.Interval) float64 {
	w := s.workspace()
	defer workspaces.Put(w)
	for i, speed := range direction {
		w.ranges[i], w.rates[i] = box(i), interval.Point(speed)
	}
	over := func(f Form) (values, rates interval.Interval) {
		values = interval.Point(f.Constant)
		for _, t := range f.Terms {
			values, rates = values.Plus(w.ranges[t.Node].Scaled(t.Weight)), rates.Plus(w.rates[t.Node].Scaled(t.Weight))
		}
		return values, rates
	}
	for i := s.Variables; i < len(s.Nodes); i++ {
		n := &s.Nodes[i]
		a, aRate := over(n.A)
		switch b, bRate := over(n.B); n.Op {
		case Product:
			w.ranges[i], w.rates[i] = a.Times(b), aRate.Times(b).Plus(a.Times(bRate))
		case Hypot:
			length, byA, byB := HypotOver(a, b)
			w.ranges[i], w.rates[i] = length, byA.Times(aRate).Plus(byB.Times(bRate))
		default:
			e := n.Over(a)
			w.ranges[i], w.rates[i] = e.Value, e.Slope.Times(aRate)
		}
	}
	values, rates := over(s.Energy)
	if math.IsNaN(values.Width()) {
		return math.NaN()
	}
	return rates.High
}
