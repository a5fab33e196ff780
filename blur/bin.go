package blur

import (
	"fmt"

	"gonum.org/v1/gonum/mat"
)

// Bin returns the mean of each cell of side×side pixels, which is what a coarser sensor sees.
// The image must be a whole number of cells.
func Bin(fine mat.Matrix, side int) (*mat.Dense, error) {
	rows, cols := fine.Dims()
	if side < 1 || rows == 0 || cols == 0 || rows%side != 0 || cols%side != 0 {
		return nil, fmt.Errorf("a %d×%d image is not a whole number of cells of side %d", rows, cols, side)
	}
	coarse := mat.NewDense(rows/side, cols/side, nil)
	for i := range rows {
		for j := range cols {
			coarse.RawRowView(i / side)[j/side] += fine.At(i, j) / float64(side*side)
		}
	}
	return coarse, nil
}
