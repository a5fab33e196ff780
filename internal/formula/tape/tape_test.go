package tape

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/carom/internal/formula/interval"
	"example.com/carom/internal/formula/symbolic"
	"example.com/carom/internal/numeric/vec"
)

const variables = 4

type operation func(a, b symbolic.Expr) symbolic.Expr

func unary(op symbolic.Op) operation {
	return func(a, _ symbolic.Expr) symbolic.Expr { return symbolic.Apply(op, a) }
}

func power(exponent float64) operation {
	return func(a, _ symbolic.Expr) symbolic.Expr { return symbolic.Raise(a, exponent) }
}

var operations = map[string]operation{
	"exp": unary(symbolic.Exp), "log": unary(symbolic.Log), "log1p": unary(symbolic.Log1p), "abs": unary(symbolic.Abs),
	"ramp": unary(symbolic.Ramp), "softplus": unary(symbolic.Softplus), "sigmoid": unary(symbolic.Sigmoid),
	"sin": unary(symbolic.Sin), "log gamma": unary(symbolic.LogGamma),
	"square": power(2), "cube": power(3), "inverse": power(-1), "inverse square": power(-2), "root": power(0.5),
	"product": symbolic.Times,
	"abs^1.5": func(a, _ symbolic.Expr) symbolic.Expr { return symbolic.Raise(symbolic.Apply(symbolic.Abs, a), 1.5) },
	"hypot": func(a, b symbolic.Expr) symbolic.Expr {
		return symbolic.Raise(symbolic.Sum(symbolic.Raise(a, 2), symbolic.Raise(b, 2)), 0.5)
	},
}

// A trial is a random energy, with a ray along which some of its variables move.
type trial struct {
	*rand.Rand
	energy  symbolic.Expr
	tape    *Tape
	x, v    []float64
	horizon float64
}

func (r *trial) mixture(of []symbolic.Expr) symbolic.Expr {
	sum := symbolic.Constant(r.NormFloat64() + 0.5)
	for range 1 + r.IntN(3) {
		sum = symbolic.Sum(sum, symbolic.Scale(r.NormFloat64(), of[len(of)-1-r.IntN(min(len(of), 5))]))
	}
	return sum
}

// newTrial applies an operation to sums of variables or of other operations, and may put further ones over it.
func newTrial(seed int, op operation) *trial {
	r := &trial{Rand: rand.New(rand.NewPCG(uint64(seed), 7)), v: make([]float64, variables)}
	names := slices.Sorted(maps.Keys(operations))
	var parts []symbolic.Expr
	for i := range variables {
		parts, r.x = append(parts, symbolic.Of(i)), append(r.x, r.NormFloat64())
	}
	grow := func(op operation) { parts = append(parts, op(r.mixture(parts), r.mixture(parts))) }
	for range seed % 3 {
		grow(operations[names[r.IntN(len(names))]])
	}
	grow(op)
	for range seed / 3 % 2 {
		grow(operations[names[r.IntN(len(names))]])
	}
	r.energy = symbolic.Scale(r.NormFloat64(), parts[len(parts)-1])
	if seed%5 == 0 {
		r.energy = symbolic.Sum(r.energy, r.mixture(parts))
	}
	var moving []int32
	for _, i := range r.Perm(variables)[:1+r.IntN(variables)] {
		moving, r.v[i] = append(moving, int32(i)), r.NormFloat64()
	}
	r.horizon = math.Exp(1.5 - 4*r.Float64())
	r.tape = NewCompiler(NewIndex(symbolic.Compile(variables, []symbolic.Expr{r.energy}))).Compile(moving).Enter(new(Workspace))
	r.tape.Load(r.x)
	for k, i := range moving {
		r.tape.Velocity()[k] = r.v[i]
	}
	r.tape.Aim()
	return r
}

func (r *trial) energyAt(t float64) float64 {
	x := slices.Clone(r.x)
	vec.AddScaled64(x, t, r.v)
	return symbolic.Value(r.energy, x)
}

func (r *trial) rate() float64 { return vec.Dot64(r.tape.Gradient(), r.tape.Velocity()) }

// eachTrial visits the trials of each operation whose energy is of a modest size along the whole ray, and asks that they be many.
func eachTrial(t *testing.T, visit func(t *testing.T, r *trial) error) {
	for name, op := range operations {
		t.Run(name, func(t *testing.T) {
			visited := 0
			for seed := range 1200 {
				if r := newTrial(seed, op); math.Abs(r.energyAt(0)) < 1e3 && math.Abs(r.energyAt(r.horizon)) < 1e3 && !(math.Abs(r.rate()) > 1e9) {
					visited++
					if err := visit(t, r); err != nil {
						t.Fatalf("seed %d: %v", seed, err)
					}
				}
			}
			if visited < 200 {
				t.Errorf("only %d trials were in the domain", visited)
			}
		})
	}
}

func TestEnergyAndGradientAreTheExpressions(t *testing.T) {
	eachTrial(t, func(_ *testing.T, r *trial) error {
		const step = 1e-7
		rate, before := r.rate(), r.tape.Energy()
		// At a kink, the rate is one of the two one-sided differences.
		ahead, behind := (r.energyAt(step)-r.energyAt(0))/step, (r.energyAt(0)-r.energyAt(-step))/step
		if math.Abs(rate-(ahead+behind)/2) > math.Abs(ahead-behind)+1e-5*(1+math.Abs(rate)) {
			return fmt.Errorf("the rate is %v, and differences give %v", rate, ahead)
		}
		r.tape.Advance(r.horizon)
		if got, want := r.tape.Energy()-before, r.energyAt(r.horizon)-r.energyAt(0); !(math.Abs(got-want) < 1e-7) {
			return fmt.Errorf("the energy changes by %v, not %v", got, want)
		}
		return nil
	})
}

// breach holds a share of a trial's bound against the rates at every pair of times on a grid.
func (r *trial) breach(share float64) (bounded bool, _ error) {
	const times = 5 * Stages
	var rise Rise
	rates := []float64{r.rate()}
	if r.tape.Bound(r.horizon, &rise); math.IsNaN(0 * (rise.Slope + rise.Jump)) {
		return false, nil
	}
	for k := 1; k < times; k++ {
		r.tape.Advance(r.horizon / times)
		if rates = append(rates, r.rate()); math.IsNaN(r.tape.Energy()) {
			return true, fmt.Errorf("the ray left the domain, under the bound %v", rise)
		}
		for from := range k {
			bound := rise.Jump + rise.Slope*r.horizon*float64(k-from)/times
			for _, step := range rise.Steps[from*Stages/times : k*Stages/times+1] {
				bound += step
			}
			if got := rates[k] - rates[from]; !(got <= bound-(1-share)*math.Abs(bound)+1e-9*(1+math.Abs(rates[k]))) {
				return true, fmt.Errorf("the rate rises by %v, above its bound %v", got, bound)
			}
		}
	}
	return true, nil
}

func TestEveryBoundHolds(t *testing.T) {
	bounded := map[string]int{}
	eachTrial(t, func(t *testing.T, r *trial) error {
		ok, err := r.breach(1)
		if ok {
			bounded[t.Name()]++
		}
		return err
	})
	for name, count := range bounded {
		if count < 150 {
			t.Errorf("%s has only %d finite bounds", name, count)
		}
	}
}

func TestABoundOneTwentiethLowerWouldNotHold(t *testing.T) {
	for name, op := range operations {
		caught := false
		for seed := 0; seed < 1200 && !caught; seed += 6 { // in which it stands alone
			_, err := newTrial(seed, op).breach(0.95)
			caught = err != nil
		}
		if !caught {
			t.Errorf("%s: the bound is loose, or the test is blind", name)
		}
	}
}

func TestSingleFactorsAgreeAndBoundAnyDirection(t *testing.T) {
	eachTrial(t, func(_ *testing.T, r *trial) error {
		s := symbolic.NewSingle(r.energy)
		n := len(s.Inputs)
		x, v, w, grad := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
		for k, i := range s.Inputs {
			x[k], v[k], w[k] = r.x[i], r.v[i], r.NormFloat64()
		}
		s.Gradient(grad, x)
		if rate := r.rate(); math.Abs(s.Value(x)-r.energyAt(0)) > 1e-9 || math.Abs(vec.Dot64(grad, v)-rate) > 1e-9*(1+math.Abs(rate)) {
			return fmt.Errorf("its value is %v and its rate %v, not %v and %v", s.Value(x), vec.Dot64(grad, v), r.energyAt(0), rate)
		}
		most := s.MostRate(w, func(k int) interval.Interval { return interval.Hull(x[k], x[k]+r.horizon*v[k]) })
		for range 20 {
			if s.Gradient(grad, x); vec.Dot64(grad, w) > most+1e-9*(1+math.Abs(most)) {
				return fmt.Errorf("the rate %v is above its bound %v", vec.Dot64(grad, w), most)
			}
			vec.AddScaled64(x, r.horizon/20, v)
		}
		return nil
	})
}

// The Hessian of a sum of squares of linear forms is exact, however they are written.
func TestTheHessianOfAQuadraticIsExact(t *testing.T) {
	const n = widest + 10
	rng := rand.New(rand.NewPCG(3, 3))
	var squares, all []symbolic.Expr
	var moving []int32
	recursion := symbolic.Constant(0)
	for i := range n {
		moving, all = append(moving, int32(i)), append(all, symbolic.Scale(rng.NormFloat64(), symbolic.Of(i)))
		if i < 40 {
			recursion = symbolic.Times(symbolic.Of(n), symbolic.Sum(recursion, all[i]))
		}
		squares = append(squares, symbolic.Raise(symbolic.Sum(recursion, all[i], all[i/2]), 2))
	}
	squares = append(squares, symbolic.Raise(symbolic.Sum(all...), 2))
	tape := NewCompiler(NewIndex(symbolic.Compile(n+1, squares))).Compile(moving).Enter(new(Workspace))
	x := make([]float64, n+1)
	for i := range n {
		x[i] = rng.NormFloat64()
	}
	x[n] = 0.9
	tape.Load(x)
	gradient, h := tape.Gradient(), NewHessian(tape)
	matrix := h.NewMatrix()
	h.Set(matrix)
	for i, want := range gradient {
		got := h.Vector(matrix, 0)[i] * vec.Dot64(h.Vector(matrix, 0), x)
		for at := h.Starts[i]; at < h.Starts[i+1]; at++ {
			got += matrix[at] * x[h.Columns[at]]
		}
		if math.Abs(got-want) > 1e-9*(1+math.Abs(want)) {
			t.Fatalf("row %d of H·x is %v, and the gradient is %v", i, got, want)
		}
	}
}
