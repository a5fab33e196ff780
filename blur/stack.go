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

func (s stack) sides() [3]int {
	planes, rows, cols := s.size()
	return [3]int{planes, rows, cols}
}

// strides returns how far apart the neighbours on each axis are among the values.
func (s stack) strides() [3]int {
	_, rows, cols := s.size()
	return [3]int{rows * cols, cols, 1}
}

// place returns the plane, row and column of a value.
func (s stack) place(at int) [3]int {
	_, rows, cols := s.size()
	return [3]int{at / cols / rows, at / cols % rows, at % cols}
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

// setMirrored sets the values at an offset from the centre, with either sign on each axis. The sides must be odd.
func (s stack) setMirrored(k, i, j int, value float64) {
	planes, rows, cols := s.size()
	for _, plane := range [2]int{planes/2 - k, planes/2 + k} {
		for _, row := range [2]int{rows/2 - i, rows/2 + i} {
			line := s.row(plane, row)
			line[cols/2-j], line[cols/2+j] = value, value
		}
	}
}

// boxSums returns the sum over the box round each value, which reaches so far along each axis.
func (s stack) boxSums(reach [3]int) stack {
	sums := stack{mat.DenseCopyOf(s.tall), s.planes}
	for axis, side := range s.sides() {
		stride, running := s.strides()[axis], make([]float64, side+1)
		for line := 0; reach[axis] > 0 && line < len(s.values())/side; line++ {
			values := sums.values()[line/stride*stride*side+line%stride:]
			for k := range side {
				running[k+1] = running[k] + values[k*stride]
			}
			for k := range side {
				values[k*stride] = running[min(side, k+reach[axis]+1)] - running[max(0, k-reach[axis])]
			}
		}
	}
	return sums
}

// mapped returns a new stack, of a function of each value and its index.
func (s stack) mapped(f func(at int, x float64) float64) stack {
	result := newStack(s.size())
	for at, x := range s.values() {
		result.values()[at] = f(at, x)
	}
	return result
}

// near yields the indices of the values within some reach of a place, along each axis.
func (s stack) near(place, reach [3]int) iter.Seq[int] {
	planes, rows, cols := s.size()
	return func(yield func(int) bool) {
		for k := max(0, place[0]-reach[0]); k < min(planes, place[0]+reach[0]+1); k++ {
			for i := max(0, place[1]-reach[1]); i < min(rows, place[1]+reach[1]+1); i++ {
				for j := max(0, place[2]-reach[2]); j < min(cols, place[2]+reach[2]+1); j++ {
					if !yield((k*rows+i)*cols + j) {
						return
					}
				}
			}
		}
	}
}
