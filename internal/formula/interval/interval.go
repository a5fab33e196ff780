// Package interval is interval arithmetic. Ends are rounded to nearest, so a caller
// allows for rounding once, in its result. A NaN at either end spreads.
//
// Moore, Kearfott and Cloud (2009), "Introduction to Interval Analysis".
package interval

import "math"

// An Interval is the numbers from Low to High.
type Interval struct{ Low, High float64 }

// Line holds every number.
var Line = Interval{math.Inf(-1), math.Inf(1)}

// Point returns the interval of one number.
func Point(x float64) Interval { return Interval{x, x} }

// Hull returns the interval between two numbers, in either order.
func Hull(a, b float64) Interval { return Interval{min(a, b), max(a, b)} }

// With returns the interval widened to hold x.
func (a Interval) With(x float64) Interval { return Interval{min(a.Low, x), max(a.High, x)} }

// Holds reports whether x is in the interval.
func (a Interval) Holds(x float64) bool { return a.Low <= x && x <= a.High }

// Size returns the largest absolute value.
func (a Interval) Size() float64 { return max(-a.Low, a.High) }

// Width returns the distance between the ends.
func (a Interval) Width() float64 { return a.High - a.Low }

// Plus returns the range of a sum.
func (a Interval) Plus(b Interval) Interval { return Interval{a.Low + b.Low, a.High + b.High} }

// Scaled returns the range of a multiple.
func (a Interval) Scaled(by float64) Interval {
	if by < 0 {
		return Interval{by * a.High, by * a.Low}
	}
	return Interval{by * a.Low, by * a.High}
}

// Times returns the range of a product.
func (a Interval) Times(b Interval) Interval {
	p, q, r, s := a.Low*b.Low, a.Low*b.High, a.High*b.Low, a.High*b.High
	return Interval{min(p, q, r, s), max(p, q, r, s)}
}

// Abs returns the range of the absolute value.
func (a Interval) Abs() Interval { return Interval{max(0, a.Low, -a.High), a.Size()} }
