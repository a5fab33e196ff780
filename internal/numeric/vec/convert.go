package vec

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
