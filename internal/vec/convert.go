package vec

// vectorPart returns how many of n values the assembly takes, in steps of a power
// of two. The twin takes the rest.
func vectorPart(n, step int) int {
	if active == Generic {
		return 0
	}
	return n &^ (step - 1)
}

// Narrow sets dst to (src − offset)·scale, for the length of src.
func Narrow(dst []float32, src []float64, offset, scale float64) {
	n := vectorPart(len(src), Lanes/2)
	if n > 0 {
		narrowAsm(first(dst, n), &src[0], n, offset, scale)
	}
	narrowGo(dst[n:], src[n:], offset, scale)
}

func narrowGo(dst []float32, src []float64, offset, scale float64) {
	for i, x := range src {
		dst[i] = float32((x - offset) * scale)
	}
}

// Widen sets dst to src·scale + offset, for the length of dst.
func Widen(dst []float64, src []float32, offset, scale float64) {
	n := vectorPart(len(dst), Lanes/2)
	if n > 0 {
		widenAsm(&dst[0], first(src, n), n, offset, scale)
	}
	widenGo(dst[n:], src[n:], offset, scale)
}

func widenGo(dst []float64, src []float32, offset, scale float64) {
	for i := range dst {
		dst[i] = float64(src[i])*scale + offset
	}
}

// Transpose sets a plane of dst to the transpose of one of src, which has exactly the given size.
func Transpose(dst, src Patch, rows, cols int) {
	size := extent{rows, cols}
	done := extent{vectorPart(size.Rows, Lanes/2), vectorPart(size.Cols, Lanes/2)}
	if done.Rows == 0 || done.Cols == 0 {
		transposeGo(dst, src, size)
		return
	}
	transposeAsm(dst.view(extent{done.Cols, done.Rows}), src.view(done), done)
	if done.Cols < size.Cols {
		transposeGo(dst.At(done.Cols, 0), src.At(0, done.Cols), extent{done.Rows, size.Cols - done.Cols})
	}
	if done.Rows < size.Rows {
		transposeGo(dst.At(0, done.Rows), src.At(done.Rows, 0), extent{size.Rows - done.Rows, size.Cols})
	}
}

func transposeGo(dst, src Patch, size extent) {
	for i := range size.Rows {
		for j, x := range src.Row(i, size.Cols) {
			dst.pix[dst.at+j*dst.stride+i] = x
		}
	}
}
