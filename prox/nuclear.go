package prox

import (
	"context"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/internal/numeric/singular"
)

// NuclearNorm is Weight times the sum of the singular values of a matrix, which x lists by rows.
type NuclearNorm struct {
	Rows, Cols int
	Weight     float64
}

// Value implements Operator.
func (n NuclearNorm) Value(x []float64) float64 {
	return n.Weight * singular.Sum(mat.NewDense(n.Rows, n.Cols, x))
}

// Prox implements Operator, by soft thresholding the singular values.
func (n NuclearNorm) Prox(_ context.Context, dst, x []float64, lambda float64) error {
	if n.Rows < 1 || n.Cols < 1 || !(n.Weight >= 0) {
		return fmt.Errorf("%+v needs a positive size, and a weight that is not negative", n)
	}
	if err := check(dst, x, lambda, n.Rows*n.Cols); err != nil {
		return err
	}
	shrink := func(value float64) float64 { return max(0, value-lambda*n.Weight) }
	if !singular.Map(mat.NewDense(n.Rows, n.Cols, dst), mat.NewDense(n.Rows, n.Cols, x), shrink) {
		return errors.New("the matrix has no singular value decomposition: it may not be finite")
	}
	return nil
}
