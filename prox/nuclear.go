package prox

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Nuclear is Weight times the sum of the singular values of a matrix, which x lists by rows.
type Nuclear struct {
	Rows, Cols int
	Weight     float64
}

func (n Nuclear) factorise(x []float64, kind mat.SVDKind) (*mat.SVD, bool) {
	var svd mat.SVD
	sum := floats.Sum(x)
	return &svd, !math.IsNaN(sum-sum) && svd.Factorize(mat.NewDense(n.Rows, n.Cols, x), kind)
}

// Value implements Operator.
func (n Nuclear) Value(x []float64) float64 {
	svd, ok := n.factorise(x, mat.SVDNone)
	if !ok {
		return math.NaN()
	}
	return n.Weight * floats.Sum(svd.Values(nil))
}

// Prox implements Operator, by soft thresholding the singular values.
func (n Nuclear) Prox(_ context.Context, dst, x []float64, lambda float64) error {
	if err := check(dst, x, lambda, max(0, n.Rows)*n.Cols); err != nil {
		return err
	}
	svd, ok := n.factorise(x, mat.SVDThin)
	if !ok {
		return errors.New("the matrix has no singular value decomposition: it may not be finite")
	}
	var u, v mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	values := svd.Values(nil)
	u.Apply(func(_, k int, x float64) float64 { return x * max(0, values[k]-lambda*n.Weight) }, &u)
	mat.NewDense(n.Rows, n.Cols, dst).Mul(&u, v.T())
	return nil
}
