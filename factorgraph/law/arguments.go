package law

import (
	"fmt"
	"math"

	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/expr"
	"example.com/carom/internal/formula/interval"
	"example.com/carom/internal/formula/symbolic"
)

// The functions here take a law's argument, and name it in any mistake.

func mistake(err error) expr.Expr { return expr.Expr(symbolic.Failure(err)) }

func finite[T expr.Operand](what string, x T) expr.Expr {
	if datum, ok := any(x).(float64); ok && math.IsNaN(datum-datum) {
		return mistake(fmt.Errorf("%s is %v, and must be a finite number", what, datum))
	}
	return expr.Expr(symbolic.Named(what, symbolic.Expr(factorgraph.ExprOf(x))))
}

// upTo takes one that lies from zero to high, and may be at those ends if closed.
func upTo[T expr.Operand](what string, x T, high float64, closed bool) expr.Expr {
	return expr.Expr(symbolic.Limited(what, symbolic.Expr(finite(what, x)), interval.Interval{High: high}, closed))
}

func positive[T expr.Operand](what string, x T) expr.Expr { return upTo(what, x, math.Inf(1), false) }

func checkCount(what string, count float64) error {
	switch {
	case count != math.Floor(count) || math.IsInf(count, 0):
		return fmt.Errorf("%s is %v, and must be a whole number", what, count)
	case count < 0:
		return fmt.Errorf("%s is %v, and must be at least 0", what, count)
	}
	return nil
}
