package symbolic

import "example.com/carom/internal/formula/interval"

// A Model is a graph laid open, for a sampler that compiles it.
type Model struct {
	Variables []Unknown
	Factors   []Factor
	// Names is nil if no variable has one.
	Names []string
	// Identity returns the graph's fingerprint, which is the same for all samplers.
	Identity func() uint64
}

// An Unknown is a variable.
type Unknown struct {
	Start    float64
	Range    interval.Interval
	Circular bool
}

// A Factor is an Energy, or else a Function of some Inputs.
type Factor struct {
	Energy   Expr
	Function interface{ Value(x []float64) float64 }
	Inputs   []Expr
}

// ModelOf lays a *factorgraph.Graph open. That package sets it, so that its public API need not have the method.
var ModelOf func(graph interface{ Err() error }) (*Model, error)
