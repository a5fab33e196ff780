package factor

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/internal/numeric/singular"
)

// NuclearNorm is Weight times the sum of the singular values of a matrix, whose
// entries are the inputs, by rows. Each proposal costs a singular value decomposition.
type NuclearNorm struct {
	Rows, Cols int
	Weight     float64
}

// Value implements factorgraph.Factor.
func (n NuclearNorm) Value(x []float64) float64 {
	return n.Weight * singular.Sum(mat.NewDense(n.Rows, n.Cols, x))
}

// Gradient implements factorgraph.Factor. It is Weight·UVᵀ.
func (n NuclearNorm) Gradient(grad, x []float64) {
	level := func(float64) float64 { return n.Weight }
	if !singular.Map(mat.NewDense(n.Rows, n.Cols, grad), mat.NewDense(n.Rows, n.Cols, x), level) {
		floats.Scale(math.NaN(), grad)
	}
}

// Lipschitz implements factorgraph.Lipschitz.
func (n NuclearNorm) Lipschitz() float64 { return n.Weight * math.Sqrt(float64(min(n.Rows, n.Cols))) }

// Check implements factorgraph.Checked.
func (n NuclearNorm) Check(inputs int) error {
	if n.Rows < 1 || n.Rows*n.Cols != inputs {
		return fmt.Errorf("it is %d×%d, but has %d inputs", n.Rows, n.Cols, inputs)
	}
	return checkPositive(parameter{"Weight", n.Weight})
}
