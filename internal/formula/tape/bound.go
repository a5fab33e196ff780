package tape

import (
	"math"

	"example.com/carom/internal/formula/interval"
	"example.com/carom/internal/formula/symbolic"
)

// Stages is the number of equal parts of a horizon in which the kinks are counted apart.
const Stages = 8

// A Rise bounds how much the rate, which is the energy's derivative along the ray, can grow within a horizon.
// For any two times s ≤ t in it,
//
//	rate(t) − rate(s) ≤ Slope·(t − s) + Jump + the sum of Steps from the stage of s to that of t
//
// So a bound starts from the true rate, in which the factors' own rates have cancelled.
// If the ray may leave a function's domain, Slope or Jump is not finite.
type Rise struct {
	Slope, Jump float64
	Steps       [Stages]float64
}

// A jet encloses a quantity y over the horizon. For any two times s ≤ t,
// y′(t) − y′(s) is within jump of bend·(t − s).
type jet struct {
	value, slope, bend interval.Interval
	jump               float64
}

// Bound finds the rise from the position at which Gradient was last called.
func (t *Tape) Bound(horizon float64, r *Rise) {
	*r = Rise{}
	if t.linearEnd < len(t.costs) {
		for i, x := range t.Position() {
			t.jets[i] = line(x, t.speeds[i], horizon)
		}
	}
	for k := range t.columns {
		if c := &t.columns[k]; c.direct() {
			t.boundLeaves(c, horizon, r)
		} else {
			t.boundColumn(c, horizon, r)
		}
	}
}

// direct reports whether a column is one of the commonest, which need no intervals.
func (k kind) direct() bool {
	switch k.Op {
	case symbolic.Square, symbolic.Exp, symbolic.Softplus, symbolic.Abs, symbolic.Ramp, symbolic.Hypot:
		return k.leaf
	}
	return false
}

// boundLeaves serves a direct column. Each of those functions is convex, so a negative cost only lowers the rate.
func (t *Tape) boundLeaves(c *column, horizon float64, r *Rise) {
	speeds := c.of(t.speeds)
	costs, arguments, partials := c.of(t.costs)[:len(speeds)], c.of(t.arguments)[:len(speeds)], c.of(t.partials)[:len(speeds)]
	slope := 0.0
	switch c.Op {
	case symbolic.Square:
		for i, speed := range speeds {
			slope += costs[i] * speed * speed
		}
		slope *= 2
	case symbolic.Exp:
		for i, speed := range speeds {
			travel := positivePart(speed) * horizon
			bend := partials[i] * mostGrowth(travel)
			if travel > 1 {
				bend = math.Exp(arguments[i] + travel)
			}
			slope += positivePart(costs[i]) * bend * speed * speed
		}
	case symbolic.Softplus: // its second derivative is below ¼ and exp(−|x|), and changes no faster than an exponential
		for i, speed := range speeds {
			travel := math.Abs(speed) * horizon
			bend := (partials[i]*(1-partials[i]) + 0x1p-52) * mostGrowth(travel)
			if travel > 1 {
				bend = math.Exp(-interval.Hull(arguments[i], arguments[i]+speed*horizon).Abs().Low)
			}
			slope += positivePart(costs[i]) * min(0.25, bend) * speed * speed
		}
	case symbolic.Hypot:
		slope = addLengths(r, horizon, arguments, speeds, costs)
	case symbolic.Abs:
		t.addKinks(r, horizon, 2, arguments, speeds, costs)
	case symbolic.Ramp:
		t.addKinks(r, horizon, 1, arguments, speeds, costs)
	}
	r.Slope += slope
}

func positivePart(x float64) float64 { return 0.5 * (x + math.Abs(x)) }

// mostGrowth is at least exp(x), for an x from 0 to 1.
func mostGrowth(x float64) float64 { return 1 + x*(1+0.72*x) }

// addLengths serves the lengths of pairs that move in straight lines, and returns their part of the slope. A length's second
// derivative is greatest where it is shortest. If that would overstate its whole rise by much, the rise is taken as a jump.
func addLengths(r *Rise, horizon float64, arguments, speeds, costs []float64) (slope float64) {
	const tiny = 1e-300
	half := len(speeds) / 2
	for i, u := range speeds[:half] {
		x, y, v := arguments[i], arguments[half+i], speeds[half+i]
		squared, speed, along, across := x*x+y*y, u*u+v*v, x*u+y*v, x*v-y*u
		nearest := max(0, min(horizon, -along/(speed+tiny)))
		shortest := (x+nearest*u)*(x+nearest*u) + (y+nearest*v)*(y+nearest*v)
		last := (x+horizon*u)*(x+horizon*u) + (y+horizon*v)*(y+horizon*v)
		bend := across * across / (shortest*math.Sqrt(shortest) + tiny)
		rise := (along+horizon*speed)/math.Sqrt(last+tiny) - along/math.Sqrt(squared+tiny)
		if cost := positivePart(costs[i]); shortest > 1e-12*squared && bend*horizon < 3*rise {
			slope += cost * bend
		} else {
			r.Jump += cost * rise
		}
	}
	return slope
}

// addKinks adds the step in the rate at each kink to the stage in which the ray meets it. One that is
// too near the end of a stage for rounding to tell its side is added to both.
func (t *Tape) addKinks(r *Rise, horizon, turn float64, arguments, speeds, costs []float64) {
	const near = 1e-6
	// The kinks within the horizon are listed first, since a branch on that would often be mispredicted.
	met, n := t.places[:len(speeds)], 0
	for i, speed := range speeds {
		travel, within := horizon*speed, 0
		if math.Abs(2*arguments[i]+travel) < (1+near)*math.Abs(travel) {
			within = 1
		}
		met[n], n = int32(i), n+within
	}
	perTime := Stages / horizon
	for _, i := range met[:n] {
		speed := speeds[i]
		stage, step := -arguments[i]/speed*perTime, turn*positivePart(costs[i])*math.Abs(speed)
		early, late := min(Stages-1, max(0, int(stage-near))), min(Stages-1, max(0, int(stage+near)))
		if r.Steps[early] += step; late != early {
			r.Steps[late] += step
		}
	}
}

func line(from, speed, horizon float64) jet {
	return jet{value: interval.Hull(from, from+horizon*speed), slope: interval.Point(speed)}
}

// argumentJet encloses a cell's argument.
func (t *Tape) argumentJet(cell int, horizon float64, sum *jet) {
	if cell < t.linearEnd {
		*sum = line(t.arguments[cell], t.speeds[cell], horizon)
		return
	}
	value, slope, bend, jump := interval.Point(t.offsets[cell]), interval.Interval{}, interval.Interval{}, 0.0
	sources, weights := t.termsOf(cell, cell+1)
	for e, source := range sources {
		j, w := &t.jets[source], weights[e]
		value, slope, bend = value.Plus(j.value.Scaled(w)), slope.Plus(j.slope.Scaled(w)), bend.Plus(j.bend.Scaled(w))
		jump += math.Abs(w) * j.jump
	}
	*sum = jet{value, slope, bend, jump}
}

// boundColumn encloses a column's nodes, by the rules for the derivatives of a product and of a composition.
func (t *Tape) boundColumn(c *column, horizon float64, r *Rise) {
	nodes := c.end - c.first
	if c.Op.Binary() {
		nodes /= 2
	}
	var a, b jet
	for cell := c.first; cell < c.first+nodes; cell++ {
		y := &t.jets[cell]
		switch t.argumentJet(cell, horizon, &a); c.Op {
		case symbolic.Product:
			t.argumentJet(cell+nodes, horizon, &b)
			y.setProduct(&a, &b)
		case symbolic.Hypot:
			t.argumentJet(cell+nodes, horizon, &b)
			y.setHypot(&a, &b)
		default:
			y.setFunction(c.Over(a.value), &a)
		}
		// A cost of zero, times a value that is not a number, still shows that the ray has left a domain.
		cost := t.costs[cell]
		r.Slope += 0 * y.value.Width()
		if cost != 0 {
			r.Slope, r.Jump = r.Slope+y.bend.Scaled(cost).High, r.Jump+math.Abs(cost)*y.jump
		}
	}
}

func (y *jet) setProduct(a, b *jet) {
	y.value = a.value.Times(b.value)
	y.slope = a.slope.Times(b.value).Plus(a.value.Times(b.slope))
	y.bend = a.bend.Times(b.value).Plus(a.value.Times(b.bend)).Plus(a.slope.Times(b.slope).Scaled(2))
	y.jump = a.jump*b.value.Size() + a.value.Size()*b.jump
}

// setHypot is setFunction for two arguments. It takes the derivatives' whole ranges, as at a kink.
func (y *jet) setHypot(a, b *jet) {
	length, byA, byB := symbolic.HypotOver(a.value, b.value)
	var other jet
	y.setFunction(symbolic.Enclosure{Value: length, Slope: byA, Bend: interval.Line}, a)
	other.setFunction(symbolic.Enclosure{Slope: byB, Bend: interval.Line}, b)
	y.slope, y.bend, y.jump = y.slope.Plus(other.slope), y.bend.Plus(other.bend), y.jump+other.jump
}

// setFunction rests on y′(t) − y′(s) = f′(a(t))·(a′(t) − a′(s)) + a′(s)·(f′(a(t)) − f′(a(s))).
// Where f″ has no bound, the last difference is still within the range of f′.
func (y *jet) setFunction(f symbolic.Enclosure, a *jet) {
	y.value, y.slope, y.bend, y.jump = f.Value, f.Slope.Times(a.slope), f.Slope.Times(a.bend), f.Slope.Size()*a.jump
	if f.Bend.Size() <= math.MaxFloat64 {
		y.bend = y.bend.Plus(f.Bend.Times(a.slope.Times(a.slope)))
	} else {
		y.jump += f.Slope.Width() * a.slope.Size()
	}
}
