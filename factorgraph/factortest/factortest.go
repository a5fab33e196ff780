// Package factortest checks a factor's gradient, and its promises about its rate.
package factortest

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/factorgraph"
)

// A Region is the box of inputs in which a factor is tried. The factor must be finite there.
type Region struct{ Low, High []float64 }

const (
	paths  = 300
	points = 200 // along each path
)

// Check tries a factor along random paths, which are the same at every call. It
// returns the first fault that it finds in the gradient, or in any promise that the
// factor makes. Passing is evidence, not proof.
func Check(f factorgraph.Factor, region Region) error {
	n := len(region.Low)
	if n == 0 || len(region.High) != n {
		return errors.New("the region needs a low and a high end for each input")
	}
	if checked, ok := f.(factorgraph.Checked); ok {
		if err := checked.Check(n); err != nil {
			return err
		}
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for k := range paths {
		p := newPath(f, region, rng, k)
		if err := cmp.Or(p.checkGradient(), p.checkBound(), p.checkEventTime(), p.checkConstants()); err != nil {
			return fmt.Errorf("%T, from x = %.6g with v = %.6g and w = %.6g: %w", f, p.x, p.v, p.w, err)
		}
	}
	return nil
}

// A path goes from x to x + v, in one unit of time.
type path struct {
	factor  factorgraph.Factor
	x, v, w []float64
}

func newPath(f factorgraph.Factor, region Region, rng *rand.Rand, k int) *path {
	p := &path{factor: f}
	length := math.Pow(10, -float64(k/3%3))
	for i, low := range region.Low {
		width := region.High[i] - low
		from, to := low+width*rng.Float64(), low+width*rng.Float64()
		p.x, p.v = append(p.x, from), append(p.v, length*(to-from))
		// The bouncy samplers ask about v. Through sums, Zig-Zag may ask about any direction.
		p.w = append(p.w, [3]float64{p.v[i], width * rng.NormFloat64(), 0}[k%3])
	}
	if i := rng.IntN(len(p.x)); k%3 == 2 {
		p.w[i] = p.v[i]
	}
	return p
}

func (p *path) at(t float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(p.x)), p.x, t, p.v)
}

func (p *path) gradient(t float64) []float64 {
	grad := make([]float64, len(p.x))
	floats.AddConst(math.NaN(), grad) // to catch entries that are not set
	p.factor.Gradient(grad, p.at(t))
	return grad
}

func (p *path) rate(t float64) float64 { return floats.Dot(p.gradient(t), p.w) }

func exceeds(a, b float64) bool { return !(a <= b+1e-9*(1+math.Abs(a)+math.Abs(b))) }

// checkGradient lets the slope lie anywhere between those on its two sides, since there may be a kink.
func (p *path) checkGradient() error {
	const t, h = 0.5, 1e-5
	here, slope := p.factor.Value(p.at(t)), floats.Dot(p.gradient(t), p.v)
	behind, ahead := (here-p.factor.Value(p.at(t-h)))/h, (p.factor.Value(p.at(t+h))-here)/h
	slack := 1e-5*math.Abs(slope) + 1e-9*(1+math.Abs(here))
	if !(min(behind, ahead)-slack <= slope && slope <= max(behind, ahead)+slack) {
		return fmt.Errorf("at t = %g the gradient gives the slope %g, but the values give %g", t, slope, (behind+ahead)/2)
	}
	return nil
}

func (p *path) checkBound() error {
	bounded, ok := p.factor.(factorgraph.Bounded)
	if !ok {
		return nil
	}
	b := bounded.Bound(p.x, p.v, p.w)
	if !(b.Horizon >= 0) {
		return fmt.Errorf("the bound's horizon is %g", b.Horizon)
	}
	for k := range points + 1 {
		t := min(1, cmp.Or(b.Horizon, 1)) * float64(k) / points
		if rate, bound := p.rate(t), b.Rate+b.Slope*t; exceeds(rate, bound) {
			return fmt.Errorf("at t = %g the rate is %g, above the bound %g", t, rate, bound)
		}
	}
	return nil
}

// checkEventTime brackets the rate's integral by sums from below and from above.
func (p *path) checkEventTime() error {
	timed, ok := p.factor.(factorgraph.Timed)
	if !ok {
		return nil
	}
	bracket := func(end float64) (least, most float64) {
		before := max(0, p.rate(0))
		for k := range points {
			after := max(0, p.rate(end*float64(k+1)/points))
			least, most, before = least+min(before, after)*end/points, most+max(before, after)*end/points, after
		}
		return least * (1 - 1e-3), most * (1 + 1e-3)
	}
	_, whole := bracket(1)
	for _, mass := range []float64{whole/3 + 1e-6, 2*whole + 1e-6} {
		t := timed.EventTime(p.x, p.v, p.w, mass)
		if !(t >= 0) {
			return fmt.Errorf("the event time is %g", t)
		}
		if least, most := bracket(min(t, 1)); mass < least || t <= 1 && mass > most {
			return fmt.Errorf("the event time for the mass %g is %g, but the rate's integral up to %g is about %g",
				mass, t, min(t, 1), (least+most)/2)
		}
	}
	return nil
}

func (p *path) checkConstants() error {
	_, convex := p.factor.(factorgraph.Convex)
	limited, isLimited := p.factor.(factorgraph.Lipschitz)
	smooth, isSmooth := p.factor.(factorgraph.Smooth)
	before := p.gradient(0)
	for k := 1.0; k <= points; k++ {
		t, grad := k/points, p.gradient(k/points)
		switch {
		case convex && exceeds(floats.Dot(before, p.v), floats.Dot(grad, p.v)):
			return fmt.Errorf("at t = %g the slope falls, so it is not convex", t)
		case isLimited && exceeds(floats.Norm(grad, 2), limited.Lipschitz()):
			return fmt.Errorf("at t = %g the gradient's length is %g, above the Lipschitz constant", t, floats.Norm(grad, 2))
		case isSmooth && exceeds(math.Abs(grad[0]-before[0]), smooth.Curvature()*math.Abs(p.v[0])/points):
			return fmt.Errorf("at t = %g the second derivative is above the Curvature", t)
		}
		before = grad
	}
	return nil
}
