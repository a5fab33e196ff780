package engine

import "math"

// Kind says what it means when a clock rings.
type Kind uint8

const (
	// Certain is an event: its time was drawn from the true rate.
	Certain Kind = iota
	// Thinned is an event with probability rate/Bound.
	Thinned
	// Expiry is none: the clock's bound has run out.
	Expiry
)

// A Proposal is the next ring of a clock. A NaN time reports a broken factor.
type Proposal struct {
	Time float64
	// Bound is the bound on the rate at Time, with an allowance for rounding. A
	// rate above it is an error.
	Bound float64
	Kind  Kind
}

// Never is the proposal of a clock that does not ring.
var Never = Proposal{Time: math.Inf(1), Kind: Expiry}

// Arrival returns when the integral of max(0, rate + slope·t) from zero reaches
// a positive mass, which may be never.
func Arrival(rate, slope, mass float64) float64 {
	rising := 0.5 * (rate + math.Abs(rate)) // max(0, rate), without a branch to mispredict
	square := rising*rising + 2*slope*mass
	switch {
	case square > 1.0001*rising*rising:
		return (math.Sqrt(square) - rate) / slope
	case square <= 0:
		return math.Inf(1)
	}
	return 2 * mass / (rising + math.Sqrt(square)) // the same root, where the first form would cancel
}
