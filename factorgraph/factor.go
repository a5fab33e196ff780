package factorgraph

// A Factor is a term of the energy, which is minus the log density. x holds its
// inputs. It must also be [Timed], [Bounded], [Convex] or [Lipschitz]; samplers
// use the first of those that serves them.
//
// Methods may be called from several goroutines at once, and must neither change
// nor keep their arguments, other than grad. A panic in one reaches the caller of the run.
type Factor interface {
	Value(x []float64) float64
	// Gradient sets all of grad. At a kink, any subgradient will do.
	Gradient(grad, x []float64)
}

// Timed is a factor that can invert its rate. While its inputs move along x + t·v,
// its rate in the direction w is
//
//	rate(t) = w · ∇Value(x + t·v)
//
// The bouncy samplers ask about w = v, and Zig-Zag about one variable's part of v.
type Timed interface {
	Factor
	// EventTime returns when the integral of max(0, rate) from 0 reaches mass, or +Inf.
	EventTime(x, v, w []float64, mass float64) float64
}

// Bounded is a factor that can bound its rate, which [Timed] defines. A rate
// above the bound stops the run with an error.
type Bounded interface {
	Factor
	Bound(x, v, w []float64) Bound
}

// A Bound promises that rate(t) ≤ Rate + Slope·t, for t from 0 to Horizon. A
// Horizon of zero means for ever. One unit of time moves a variable by about its
// posterior standard deviation.
type Bound struct{ Rate, Slope, Horizon float64 }

// Convex is a factor that is convex wherever its variables may go. The samplers
// bound its rate by looking ahead. It may be infinite at a wall.
type Convex interface {
	Factor
	// Convex does nothing. Having it is the promise.
	Convex()
}

// Lipschitz is a factor whose gradient is nowhere longer than a constant. With
// that, Zig-Zag also handles factors of thousands of variables well.
type Lipschitz interface {
	Factor
	Lipschitz() float64
}

// Smooth is a factor of one input whose second derivative is nowhere larger, in
// size, than a constant. zigzag.Subsampled treats such factors of sums as observations.
type Smooth interface {
	Factor
	Curvature() float64
}

// Checked is a factor that can tell whether its own parameters make sense.
type Checked interface {
	Factor
	// Check is called by Graph.Add, with the number of inputs.
	Check(inputs int) error
}
