package energy_test

// These tests hold every term of testkit.Variants against its float64 definition in testkit.

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"example.com/carom/blur"
	"example.com/carom/imaging"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/grid"
	"example.com/carom/internal/pixel/prior"
	"example.com/carom/internal/testkit"
)

// A subject is one term of a problem, alone in a field.
type subject struct {
	*energy.Field
	energy.Evaluator
	definition func(x mat.Matrix) (float64, *mat.Dense)
}

const unit = 3

// anyProblem draws one of up to the given size, in any geometry.
func anyProblem(t *rapid.T, rows, cols int) imaging.Problem {
	side := func(label string, most int) int { return rapid.IntRange(1, most).Draw(t, label) }
	boundary := rapid.SampledFrom([]blur.Boundary{blur.Free, blur.Periodic}).Draw(t, "boundary")
	p := testkit.Scene(side("rows", rows), side("cols", cols), testkit.RoughPSF(side("height", 5), side("width", 5)), boundary, 2, 0.3)
	switch rapid.SampledFrom([]string{"picture", "picture", "volume", "wide"}).Draw(t, "geometry") {
	case "volume":
		psf := testkit.DeepPSF(side("depth", 4), side("its height", 3), side("its width", 3))
		p = testkit.Stack(side("planes", 1+rows/3), side("its rows", 1+rows/2), side("its cols", 1+cols/4), psf, boundary, 2, 0.3)
	case "wide":
		psf := testkit.DeepPSF(side("depth", 2), 9+side("its height", 9), 12+side("its width", 9))
		p = testkit.Stack(side("planes", 2), side("its rows", 1+rows/4), side("its cols", 1+cols/4), psf, boundary, 2, 0.3)
	}
	if rapid.Bool().Draw(t, "holes") {
		p = testkit.WithHoles(p, 5)
	}
	return p
}

func newSubject(e *energy.Energy, p imaging.Problem, definition func(imaging.Problem, mat.Matrix) (float64, *mat.Dense)) subject {
	f := energy.NewField(e, unit, parallel.NewScheduler(1))
	return subject{f, f.Evaluators[0], func(x mat.Matrix) (float64, *mat.Dense) { return definition(p, x) }}
}

// forEachTerm also has the likelihoods that package imaging cannot make.
func forEachTerm(outer *testing.T, rows, cols int, check func(*rapid.T, subject)) {
	for _, variant := range testkit.Variants {
		outer.Run(variant.Name, rapid.MakeCheck(func(t *rapid.T) {
			p := variant.Of(anyProblem(t, rows, cols))
			whole := testkit.Terms(p)
			check(t, newSubject(whole.Only(0), p, testkit.Likelihood))
			check(t, newSubject(whole.Only(1), p, testkit.Prior))
		}))
	}
	for name, of := range map[string]func(*rapid.T, imaging.Problem) subject{
		"on a wider canvas": onWiderCanvas, "rebound": rebound, "vignetted": vignetted,
	} {
		outer.Run(name, rapid.MakeCheck(func(t *rapid.T) { check(t, of(t, anyProblem(t, rows, cols))) }))
	}
}

func (s subject) noise(seed uint64) []float32 {
	x := make([]float32, s.Pixels())
	vec.Narrow(x, testkit.Noise(1, len(x), seed).RawMatrix().Data, 0, 2)
	return x
}

// define returns the definition's value, and its gradient in the field's units.
func (s subject) define(x []float32) (float64, []float64) {
	wide := make([]float64, len(x))
	vec.Widen(wide, x, s.Centre, unit)
	value, gradient := s.definition(mat.NewDense(s.Planes.Pixels*s.Rows.Pixels, s.Cols.Pixels, wide))
	gradient.Scale(unit, gradient)
	return value, gradient.RawMatrix().Data
}

// collect runs add on every part of x, and returns the sums.
func (s subject) collect(x []float32, add func(*energy.Window)) []float32 {
	out := make([]float32, len(x))
	for part := range s.Parts {
		w := s.Open(0, part, x)
		add(w)
		w.Store(s.Patch(out))
	}
	return out
}

func dot(a, b []float32) (sum float64) {
	for i := range a {
		sum += float64(a[i]) * float64(b[i])
	}
	return sum
}

func TestValueAndGradient(outer *testing.T) {
	forEachTerm(outer, 70, 170, func(t *rapid.T, s subject) {
		x := s.noise(3)
		wantValue, want := s.define(x)
		if value := testkit.Must(s.Value(outer.Context(), x)); math.Abs(value-wantValue) > 1e-5*(1+wantValue) {
			t.Errorf("the value is %g, want %g", value, wantValue)
		}
		tolerance := 1e-4 + 1e-5*floats.Norm(want, math.Inf(1))
		for i, got := range s.collect(x, func(w *energy.Window) { s.AddGradient(w, 1, nil) }) {
			if !(math.Abs(float64(got)-want[i]) < tolerance) {
				t.Fatalf("the derivative by pixel %d is %g, want %g", i, got, want[i])
			}
		}
	})
}

// A very long step takes a dual to its optimum, where its adjoint is the gradient.
func TestTheDualsAdjointGivesTheGradient(outer *testing.T) {
	forEachTerm(outer, 70, 40, func(t *rapid.T, s subject) {
		x, weight := s.noise(3), float32(1)
		if l := s.Limits(); l.Kinked() {
			weight = float32(l.Weight * unit)
		}
		_, want := s.define(x)
		dual, tolerance := s.NewDual(s.Parts[0].Size()), 1e-4+1e-5*floats.Norm(want, math.Inf(1))
		for i, got := range s.collect(x, func(w *energy.Window) {
			dual.Cover(w.Pixels)
			dual.Ascend(w, 0, 1e12)
			dual.AddAdjoint(&w.Sum, weight)
		}) {
			if !(math.Abs(float64(got)-want[i]) < tolerance) {
				t.Fatalf("pixel %d has %g, want %g", i, got, want[i])
			}
		}
	})
}

// The control variates' series diverge unless the quadratic is symmetric, and its row sums bound it.
func TestTheQuadraticIsSelfAdjointAndBounded(outer *testing.T) {
	forEachTerm(outer, 6, 9, func(t *rapid.T, s subject) {
		q, x, y := s.NewQuadratic(), s.noise(1), s.noise(2)
		if p, ok := q.(*prior.Quadratic); ok {
			for k := range p.Orders() {
				squares := make([]float32, len(x))
				p.Squares(squares, k, x)
				p.Refit(k, squares, slices.Repeat([]float32{0.1}, len(x)))
			}
		}
		product := func(x []float32) []float32 { return s.collect(x, func(w *energy.Window) { q.AddProduct(w, 1) }) }
		if a, b := dot(x, product(y)), dot(product(x), y); math.Abs(a-b) > 1e-5*(dot(x, product(x))+dot(y, product(y)))+1e-9 {
			t.Errorf("⟨x, Qy⟩ is %g, but ⟨Qx, y⟩ is %g", a, b)
		}
		at, impulse, bounds := rapid.IntRange(0, len(x)-1).Draw(t, "pixel"), make([]float32, len(x)), make([]float32, len(x))
		impulse[at] = 1
		q.AddRowSums(bounds, 1)
		var sum float32
		for _, entry := range product(impulse) {
			sum += vec.Abs(entry)
		}
		if sum > 1.0001*bounds[at]+1e-5 {
			t.Errorf("row %d sums to %g, above its bound %g", at, sum, bounds[at])
		}
	})
}

// Moving one pixel may change the gradient only within the term's span, and only as far as its limits allow.
func TestReachAndLimits(outer *testing.T) {
	forEachTerm(outer, 14, 14, func(t *rapid.T, s subject) {
		x, limits := s.noise(1), s.Limits()
		moved, at := slices.Clone(x), rapid.IntRange(0, len(x)-1).Draw(t, "pixel")
		moved[at] += 1000
		_, before := s.define(x)
		_, after := s.define(moved)
		pixel := s.Size().Place
		beyond := func(a grid.Axis, gap, span int) bool {
			gap = max(gap, -gap)
			return gap > span && (!a.Wraps || a.Pixels-gap > span)
		}
		span := limits.Reach.Span()
		for i := range x {
			gap := pixel(i).Sub(pixel(at))
			if (beyond(s.Planes, gap.Z, span.Z) || beyond(s.Rows, gap.Y, span.Y) || beyond(s.Cols, gap.X, span.X)) && before[i] != after[i] {
				t.Fatalf("pixel %v feels pixel %v, beyond the span %+v", pixel(i), pixel(at), span)
			}
		}
		if steepest := floats.Norm(after, math.Inf(1)) / unit; limits.Kinked() && steepest > 1.000001*limits.Steepest {
			t.Errorf("a derivative is %g, above %g", steepest, limits.Steepest)
		}
		if row := floats.Distance(after, before, 1) / (1000 * unit * unit); !limits.Kinked() && row > 1.00001*limits.Lipschitz {
			t.Errorf("a row of the Hessian sums to %g, above %g", row, limits.Lipschitz)
		}
	})
}
