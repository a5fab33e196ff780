package vec

// Blend sets dst to a·x + b·y + c·z, for the length of dst, which may be one of them.
func Blend(dst []float32, a float32, x []float32, b float32, y []float32, c float32, z []float32) {
	n := vectorPart(len(dst), Lanes)
	if n > 0 {
		blendAsm(&dst[0], first(x, n), first(y, n), first(z, n), n, a, b, c)
	}
	for i := n; i < len(dst); i++ {
		dst[i] = a*x[i] + b*y[i] + c*z[i]
	}
}

// Recur sets older to a·x + b·y + c·w·z − older, which is a step of a three-term recurrence.
func Recur(older []float32, a float32, x []float32, b float32, y []float32, c float32, w, z []float32) {
	n := vectorPart(len(older), Lanes)
	if n > 0 {
		recurAsm(&older[0], first(x, n), first(y, n), first(w, n), first(z, n), n, a, b, c)
	}
	for i := n; i < len(older); i++ {
		older[i] = a*x[i] + b*y[i] + c*w[i]*z[i] - older[i]
	}
}

// Dot returns the inner product, for the length of x. It sums in float32, so
// long vectors should be given in pieces.
func Dot(x, y []float32) (sum float32) {
	n := vectorPart(len(x), Lanes)
	if n > 0 {
		sum = dotAsm(&x[0], first(y, n), n)
	}
	for i := n; i < len(x); i++ {
		sum += x[i] * y[i]
	}
	return sum
}

// AddOffsets adds x − origin to sum, and its square to squares, for the length of x.
func AddOffsets(sum, squares, x, origin []float32) {
	n := vectorPart(len(x), Lanes)
	if n > 0 {
		addOffsetsAsm(first(sum, n), first(squares, n), &x[0], first(origin, n), n)
	}
	for i := n; i < len(x); i++ {
		offset := x[i] - origin[i]
		sum[i], squares[i] = sum[i]+offset, squares[i]+offset*offset
	}
}

// Product sets dst to x·y, for the length of dst, which may be one of them.
func Product(dst, x, y []float32) {
	n := vectorPart(len(dst), Lanes)
	if n > 0 {
		productAsm(&dst[0], first(x, n), first(y, n), n)
	}
	for i := n; i < len(dst); i++ {
		dst[i] = x[i] * y[i]
	}
}

// Reciprocal sets x to 1/x. What is not positive counts as very small, so that the result is finite.
func Reciprocal(x []float32) {
	const least = 1e-30
	n := vectorPart(len(x), Lanes)
	if n > 0 {
		reciprocalAsm(&x[0], n, least)
	}
	for i := n; i < len(x); i++ {
		x[i] = 1 / max(x[i], least)
	}
}
