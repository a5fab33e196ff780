package blur

import (
	"fmt"
	"iter"

	"gonum.org/v1/gonum/mat"
)

// A stack is planes of one size, one under another in a matrix whose rows are contiguous.
type stack struct {
	tall   *mat.Dense
	planes int
}

func newStack(planes, rows, cols int) stack {
	return stack{mat.NewDense(planes*rows, cols, nil), planes}
}

func (s stack) size() (planes, rows, cols int) {
	rows, cols = s.tall.Dims()
	return s.planes, rows / s.planes, cols
}

// shape returns the size as a message gives it.
func (s stack) shape() string {
	planes, rows, cols := s.size()
	if planes == 1 {
		return fmt.Sprintf("%d×%d", rows, cols)
	}
	return fmt.Sprintf("%d×%d×%d", planes, rows, cols)
}

func (s stack) values() []float64 { return s.tall.RawMatrix().Data }

func (s stack) row(plane, row int) []float64 {
	_, rows, _ := s.size()
	return s.tall.RawRowView(plane*rows + row)
}

// all yields every value with its offset from the centre, in planes, rows and columns.
func (s stack) all() iter.Seq2[[3]int, *float64] {
	planes, rows, cols := s.size()
	return func(yield func([3]int, *float64) bool) {
		for line := range planes * rows {
			row := s.tall.RawRowView(line)
			for j := range row {
				if !yield([3]int{line/rows - planes/2, line%rows - rows/2, j - cols/2}, &row[j]) {
					return
				}
			}
		}
	}
}

// fill sets every value from its offset from the centre.
func (s stack) fill(value func(k, i, j int) float64) {
	for offset, v := range s.all() {
		*v = value(offset[0], offset[1], offset[2])
	}
}

// around returns the value at an offset from the centre, which must lie within the stack.
func (s stack) around(k, i, j int) float64 {
	planes, rows, cols := s.size()
	return s.row(planes/2+k, rows/2+i)[cols/2+j]
}
