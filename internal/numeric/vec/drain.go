package vec

import "math"

// Pushes describes Zig-Zag variables. At time t the force on each is Force + t·Jerk.
// Its velocity is Sign, which is ±1, or 0 if it is held.
type Pushes struct{ Force, Jerk, Sign []float32 }

// At returns how hard the force pushes against a variable.
func (p *Pushes) At(i uint32, t float32) float32 { return p.Sign[i] * (p.Force[i] + t*p.Jerk[i]) }

// A Window is a stretch of time, over which the variables' rates have constant bounds.
type Window struct {
	Start float32
	// A variable cannot flip unless its push at Start is above −Reach. Then its
	// bound is |push| + Reach, which also holds after it has flipped.
	Reach float32
	// Span turns a bound into its integral.
	Span float32
}

// Drain takes the integrals of the bounds from the masses, which are a multiple of
// Lanes. It returns the indices of those that are now negative or NaN, in room,
// which is as long as mass.
func Drain(room []uint32, mass []float32, p *Pushes, w Window) (spent []uint32) {
	n := len(mass)
	room = room[:n]
	if active == Generic {
		return drainGo(room, mass, p.Force[:n], p.Jerk[:n], p.Sign[:n], w)
	}
	force, jerk, sign := first(p.Force, n), first(p.Jerk, n), first(p.Sign, n)
	return room[:drainAsm(&room[0], whole(mass), force, jerk, sign, n, w.Start, w.Reach, w.Span)]
}

func drainGo(room []uint32, mass, force, jerk, sign []float32, w Window) (spent []uint32) {
	spent = room[:0]
	for i, s := range sign {
		now := force[i] + w.Start*jerk[i]
		bound := math.Float32bits(Abs(now) + w.Reach)
		if s*(now+w.Reach*s) <= 0 {
			bound = 0 // as an integer it needs no branch, which would often mispredict
		}
		mass[i] -= w.Span * math.Float32frombits(bound)
		if !(mass[i] >= 0) {
			spent = append(spent, uint32(i))
		}
	}
	return spent
}

// Abs is math.Abs for float32.
func Abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }
