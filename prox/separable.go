package prox

import (
	"context"
	"fmt"
	"math"
)

// L1 is Σ Weights[i]·|x[i]|, with no weight negative.
type L1 struct{ Weights []float64 }

// Value implements Operator.
func (l L1) Value(x []float64) (sum float64) {
	for i, w := range l.Weights {
		sum += w * math.Abs(x[i])
	}
	return sum
}

// Prox implements Operator, by soft thresholding.
func (l L1) Prox(_ context.Context, dst, x []float64, lambda float64) error {
	if err := check(dst, x, lambda, len(l.Weights)); err != nil {
		return err
	}
	for i, w := range l.Weights {
		if !(w >= 0) {
			return fmt.Errorf("weight %d of an L1 norm is %v, and must not be negative", i, w)
		}
		dst[i] = x[i] - max(-lambda*w, min(lambda*w, x[i]))
	}
	return nil
}

// Quadratic is Σ Precisions[i]·(x[i] − Centre[i])²/2, with no precision negative.
type Quadratic struct{ Centre, Precisions []float64 }

// Value implements Operator.
func (q Quadratic) Value(x []float64) (sum float64) {
	for i, p := range q.Precisions {
		sum += p * (x[i] - q.Centre[i]) * (x[i] - q.Centre[i]) / 2
	}
	return sum
}

// Prox implements Operator.
func (q Quadratic) Prox(_ context.Context, dst, x []float64, lambda float64) error {
	if err := check(dst, x, lambda, len(q.Centre), len(q.Precisions)); err != nil {
		return err
	}
	for i, p := range q.Precisions {
		if !(p >= 0) {
			return fmt.Errorf("precision %d of a quadratic is %v, and must not be negative", i, p)
		}
		dst[i] = q.Centre[i] + (x[i]-q.Centre[i])/(1+lambda*p)
	}
	return nil
}

// Box is zero where every value lies from Low to High, and +Inf elsewhere.
type Box struct{ Low, High float64 }

// Value implements Operator.
func (b Box) Value(x []float64) float64 {
	for _, value := range x {
		if value < b.Low || value > b.High {
			return math.Inf(1)
		}
	}
	return 0
}

// Prox implements Operator, by clipping.
func (b Box) Prox(_ context.Context, dst, x []float64, lambda float64) error {
	if err := check(dst, x, lambda); err != nil {
		return err
	}
	if !(b.Low <= b.High) {
		return fmt.Errorf("a box from %v to %v is empty", b.Low, b.High)
	}
	for i, value := range x {
		dst[i] = max(b.Low, min(b.High, value))
	}
	return nil
}
