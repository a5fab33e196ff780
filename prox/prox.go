// Package prox has proximal operators of convex functions g,
//
//	prox(x) = argmin over u of g(u) + ‖u − x‖²/(2λ)
//
// and the Moreau-Yosida envelope, which is that minimum. The envelope is a smooth
// stand-in for g, on which package langevin samples.
package prox

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

// An Operator is a convex function with its proximal operator. It may be used by
// several goroutines at once.
type Operator interface {
	// Value returns g(x), which may be +Inf.
	Value(x []float64) float64
	// Prox sets dst, which is as long as x and does not overlap it. λ is positive.
	Prox(ctx context.Context, dst, x []float64, lambda float64) error
}

// An Iterative operator can start each search from the end of the last.
type Iterative interface {
	Operator
	// WarmStarted returns a new such operator, for one goroutine. Within their
	// tolerance, its results depend on the earlier calls.
	WarmStarted() Operator
}

// Envelope returns the Moreau-Yosida envelope of g at x, and sets grad to its
// gradient (x − prox(x))/λ, which has the Lipschitz constant 1/λ.
func Envelope(ctx context.Context, g Operator, grad, x []float64, lambda float64) (float64, error) {
	if err := g.Prox(ctx, grad, x, lambda); err != nil {
		return 0, err
	}
	value := g.Value(grad)
	floats.Scale(1/lambda, floats.SubTo(grad, x, grad))
	return value + lambda*floats.Dot(grad, grad)/2, nil
}

// ErrorBound is Goldman, Sell and Singh's bound exp(L²λ) − 1. If g has the
// Lipschitz constant L, replacing it by its envelope changes no expectation E[f]
// by more than this times E[|f|].
func ErrorBound(lipschitz, lambda float64) float64 { return math.Expm1(lipschitz * lipschitz * lambda) }

// check checks a call's arguments, and the lengths of the operator's own parameters.
func check(dst, x []float64, lambda float64, lengths ...int) error {
	if !(lambda > 0) || math.IsInf(lambda, 1) {
		return fmt.Errorf("λ is %v, and must be a positive number", lambda)
	}
	for _, n := range append(lengths, len(dst)) {
		if n != len(x) {
			return fmt.Errorf("a proximal operator of size %d was given %d values", n, len(x))
		}
	}
	return nil
}
