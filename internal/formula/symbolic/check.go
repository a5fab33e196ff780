package symbolic

import (
	"fmt"
	"math"
	"slices"

	"example.com/carom/internal/formula/interval"
)

// limits are the ranges that parts of an expression may not leave: a single limit, or else those of a and of b.
// Expressions share them, since a list would double at each step of a recursion that uses its last value twice.
type limits struct {
	single *limit
	a, b   *limits
}

// A limit is on a sum of variables.
type limit struct {
	on     Expr
	within interval.Interval
	what   string
}

func (l *limits) and(other *limits) *limits {
	switch {
	case other == nil || other == l:
		return l
	case l == nil:
		return other
	}
	return &limits{a: l, b: other}
}

// Named returns an expression whose mistake, if it has one, says what it is in.
func Named(what string, e Expr) Expr {
	if e.err != nil {
		return Failure(fmt.Errorf("%s: %w", what, e.err))
	}
	return e
}

// Limited returns an expression that must lie in a range. A constant is checked now, and must be strictly inside
// unless the range is closed. A sum of variables is checked by Check. Nothing is known of any other until it is evaluated.
func Limited(what string, e Expr, within interval.Interval, closed bool) Expr {
	if x, ok := AsConstant(e); ok {
		if !within.Holds(x) || !closed && (x == within.Low || x == within.High) {
			return Failure(fmt.Errorf("%s is %v, and must be %s", what, x, describe(within, closed)))
		}
	} else if !slices.ContainsFunc(e.terms, func(t term) bool { return t.atom != nil }) {
		e.limits = e.limits.and(&limits{single: &limit{e, within, what}})
	}
	return e
}

func describe(r interval.Interval, closed bool) string {
	switch {
	case !math.IsInf(r.High, 1):
		return fmt.Sprintf("between %v and %v", r.Low, r.High)
	case closed:
		return fmt.Sprintf("at least %v", r.Low)
	}
	return fmt.Sprintf("above %v", r.Low)
}

// Check returns the first mistake in an expression of so many variables, given their ranges.
func Check(e Expr, variables int, rangeOf func(variable int) interval.Interval) error {
	switch {
	case e.err != nil:
		return e.err
	case e.variables > variables:
		return fmt.Errorf("variable %d is not in this graph", e.variables-1)
	}
	return e.limits.check(rangeOf, map[*limits]bool{})
}

func (l *limits) check(rangeOf func(int) interval.Interval, done map[*limits]bool) error {
	switch {
	case l == nil || done[l]:
		return nil
	case l.single != nil:
		return l.single.check(rangeOf)
	}
	done[l] = true
	if err := l.a.check(rangeOf, done); err != nil {
		return err
	}
	return l.b.check(rangeOf, done)
}

func (l *limit) check(rangeOf func(int) interval.Interval) error {
	r := interval.Point(l.on.constant)
	for _, t := range l.on.terms {
		r = r.Plus(rangeOf(int(t.variable)).Scaled(t.weight))
	}
	if r.Low < l.within.Low || r.High > l.within.High {
		return fmt.Errorf("%s must be %s, but can be anywhere from %v to %v: declare its variables with Positive or Between",
			l.what, describe(l.within, false), r.Low, r.High)
	}
	return nil
}
