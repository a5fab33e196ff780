package vec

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
