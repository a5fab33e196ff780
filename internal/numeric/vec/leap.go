package vec

// Leap is a leapfrog step under a gradient g, for the length of x: p falls by kick·speed·g, and x then rises by drift·speed·p.
func Leap(x, p, g, speed []float32, kick, drift float32) {
	n := vectorPart(len(x), Lanes)
	if n > 0 {
		leapAsm(&x[0], first(p, n), first(g, n), first(speed, n), n, kick, drift)
	}
	for i := n; i < len(x); i++ {
		p[i] -= kick * speed[i] * g[i]
		x[i] += drift * speed[i] * p[i]
	}
}

// Planar holds a point (A, B) of a plane for each pixel, and its momentum (P, Q).
type Planar struct{ A, B, P, Q []float32 }

// Leap is the function of that name for pixels x = scale·(A² + B²)/2, where g is the gradient by x.
func (l Planar) Leap(x, g, scale []float32, kick, drift float32) {
	n := vectorPart(len(x), Lanes)
	if n > 0 {
		planarLeapAsm(&x[0], first(l.A, n), first(l.B, n), first(l.P, n), first(l.Q, n), first(g, n), first(scale, n), n, kick, drift)
	}
	for i := n; i < len(x); i++ {
		pull := kick * scale[i] * g[i]
		l.P[i], l.Q[i] = l.P[i]-pull*l.A[i], l.Q[i]-pull*l.B[i]
		l.A[i], l.B[i] = l.A[i]+drift*l.P[i], l.B[i]+drift*l.Q[i]
		x[i] = 0.5 * scale[i] * (l.A[i]*l.A[i] + l.B[i]*l.B[i])
	}
}
