package vec

import "math"

const (
	farthest = 1e6     // of the numbers that Squeeze tells apart
	rounder  = 3 << 22 // a float32 sum with it is whole
)

// Squeeze maps the whole line onto [−1, 1], by z/√(1 + z²).
func Squeeze(z float32) float32 {
	if z*z > farthest*farthest {
		z = float32(math.Copysign(farthest, float64(z)))
	}
	return z / float32(math.Sqrt(float64(1+float32(z*z))))
}

// Bin replaces each x by the number, from 0, of that one of some equal parts of [−1, 1] in which Squeeze((x − centre)·perUnit) lies.
func Bin(x, centre, perUnit []float32, parts int) {
	n, half, last := vectorPart(len(x), Lanes), float32(parts)/2, float32(parts-1)
	if n > 0 {
		binAsm(&x[0], first(centre, n), first(perUnit, n), n, half, last)
	}
	for i := n; i < len(x); i++ {
		place := float32(Squeeze((x[i]-centre[i])*perUnit[i])*half) + (half - 0.5)
		if x[i] = float32(place+rounder) - rounder; x[i] > last {
			x[i] = last
		} else if x[i] < 0 {
			x[i] = 0
		}
	}
}
