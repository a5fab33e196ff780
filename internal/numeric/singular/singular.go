// Package singular works on a matrix's singular values.
package singular

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func factorise(x *mat.Dense, kind mat.SVDKind) (*mat.SVD, bool) {
	var svd mat.SVD
	return &svd, !math.IsNaN(0*mat.Sum(x)) && svd.Factorize(x, kind)
}

// Sum returns the nuclear norm, or NaN if x is not finite.
func Sum(x *mat.Dense) float64 {
	svd, ok := factorise(x, mat.SVDNone)
	if !ok {
		return math.NaN()
	}
	return floats.Sum(svd.Values(nil))
}

// Map sets dst to x with f applied to each singular value. It fails if x is not finite.
func Map(dst, x *mat.Dense, f func(float64) float64) bool {
	svd, ok := factorise(x, mat.SVDThin)
	if !ok {
		return false
	}
	var u, v mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	values := svd.Values(nil)
	u.Apply(func(_, k int, x float64) float64 { return x * f(values[k]) }, &u)
	dst.Mul(&u, v.T())
	return true
}
