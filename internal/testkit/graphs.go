package testkit

import (
	"math"
	"sync"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/chain"
	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/factor"
)

// A Target is a graph whose moments are known.
type Target struct {
	Name  string
	Graph *factorgraph.Graph
	Truth Truth
	// Costly means that its factors are slow, so it gets fewer draws.
	Costly bool
}

// Field returns a Gaussian field whose precision is the identity plus the
// four-neighbour Laplacian, with each variable pulled toward a value of its own.
func Field(side int) *factorgraph.Graph {
	g := new(factorgraph.Graph)
	x := g.Variables(side * side)
	for i := range x {
		g.Add(factor.Gaussian{Mean: pull(i), SD: 1}, x[i])
		for _, j := range fieldNeighbours(side, i) {
			g.Add(factor.Gaussian{SD: 1}, x[i].Minus(x[j]))
		}
	}
	return g
}

func pull(i int) float64 { return 3 * math.Sin(float64(i)) }

func fieldNeighbours(side, i int) (later []int) {
	if (i+1)%side != 0 {
		later = append(later, i+1)
	}
	if i+side < side*side {
		later = append(later, i+side)
	}
	return later
}

// fieldTarget returns Field with its moments.
func fieldTarget(side int) Target {
	n := side * side
	precision, pulls := mat.NewDense(n, n, nil), mat.NewVecDense(n, nil)
	add := func(i, j int, x float64) { precision.Set(i, j, precision.At(i, j)+x) }
	for i := range n {
		add(i, i, 1)
		pulls.SetVec(i, pull(i))
		for _, j := range fieldNeighbours(side, i) {
			add(i, i, 1)
			add(j, j, 1)
			add(i, j, -1)
			add(j, i, -1)
		}
	}
	return Target{Name: "Gaussian field", Graph: Field(side), Truth: gaussianTruth(precision, pulls)}
}

// gaussianTruth returns the moments of exp(bᵀx − xᵀ·precision·x/2).
func gaussianTruth(precision mat.Matrix, b mat.Vector) Truth {
	var covariance mat.Dense
	if err := covariance.Inverse(precision); err != nil {
		panic(err)
	}
	var truth Truth
	for i := range b.Len() {
		truth.Mean = append(truth.Mean, mat.Dot(covariance.RowView(i), b))
		truth.SD = append(truth.SD, math.Sqrt(covariance.At(i, i)))
	}
	return truth
}

// laplaceTarget returns independent Laplace variables, with scales over six orders
// of magnitude and starts far from their centres. The graph's scales are
// multiplied by fault.
func laplaceTarget(fault float64) Target {
	target := Target{Name: "independent Laplace", Graph: new(factorgraph.Graph)}
	for power := -3.0; power <= 3; power++ {
		scale := math.Pow(10, power)
		target.Graph.Add(factor.Laplace{Centre: 50 * scale, Scale: fault * scale}, target.Graph.Variable(0))
		target.Truth.Mean = append(target.Truth.Mean, 50*scale)
		target.Truth.SD = append(target.Truth.SD, math.Sqrt2*scale)
	}
	return target
}

// Suite holds a sampler to every target, and shows that it would notice a scale that is 5% off.
func Suite(t *testing.T, draws int, sampler func(*factorgraph.Graph) chain.Sampler) {
	Statistical(t)
	t.Parallel()
	for _, target := range Targets() {
		t.Run(target.Name, func(t *testing.T) {
			draws := draws
			if target.Costly {
				draws /= 5
			}
			if err := target.Truth.Check(t, sampler(target.Graph), draws); err != nil {
				t.Error(err)
			}
		})
	}
	t.Run("planted fault", func(t *testing.T) {
		if target := laplaceTarget(1.05); target.Truth.Check(t, sampler(target.Graph), draws) == nil {
			t.Error("a scale 5% too large went unnoticed")
		}
	})
}

// Targets returns the graphs of Suite.
var Targets = sync.OnceValue(func() []Target {
	return append([]Target{fieldTarget(5), laplaceTarget(1), RegressionTarget(20), wideTarget()}, smallTargets()...)
})
