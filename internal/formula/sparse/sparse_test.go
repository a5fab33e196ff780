package sparse

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func grid(side, rank int) (p *Pattern, vertices []int32) {
	p = &Pattern{Starts: []int32{0}, Rank: rank}
	for i := range side * side {
		p.Columns, vertices = append(p.Columns, int32(i)), append(vertices, int32(i))
		for _, j := range []int{i - side, i - 1, i + 1, i + side} {
			if j >= 0 && j < side*side && (j/side == i/side || j%side == i%side) {
				p.Columns = append(p.Columns, int32(j))
			}
		}
		p.Starts = append(p.Starts, int32(len(p.Columns)))
	}
	return p, vertices
}

func TestTheFactorOfAPartIsTheDenseOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for rank := range 3 {
		p, vertices := grid(7, rank)
		matrix, dense := p.NewMatrix(), mat.NewSymDense(p.Size(), nil)
		for _, i := range vertices {
			for at := p.Starts[i]; at < p.Starts[i+1]; at++ {
				if matrix[at] = math.Sin(float64(i * p.Columns[at])); p.Columns[at] == i {
					matrix[at] = 4.5
				}
				dense.SetSym(int(i), int(p.Columns[at]), matrix[at])
			}
		}
		for k := range rank {
			for i := range vertices {
				p.Vector(matrix, k)[i] = rng.NormFloat64()
			}
			dense.SymRankOne(dense, 1, mat.NewVecDense(p.Size(), p.Vector(matrix, k)))
		}
		s := NewSearcher(p)
		part := slices.DeleteFunc(vertices, func(v int32) bool { return v%5 == 0 })
		s.Sort(part, math.MaxInt)
		c := s.Analyse(part, math.MaxInt, nil).Twin()
		c.Factorise(matrix)

		var rows []int
		var x []float64
		for _, v := range part {
			rows, x = append(rows, int(v)), append(x, rng.NormFloat64())
		}
		var sub mat.SymDense
		sub.SubsetSym(dense, rows)
		var product mat.VecDense
		product.MulVec(&sub, mat.NewVecDense(len(x), x))
		solved := product.RawVector().Data
		c.Solve(solved)
		multiplied := slices.Clone(x)
		if c.MultiplyTransposed(multiplied); !floats.EqualApprox(solved, multiplied, 1e-10) {
			t.Errorf("rank %d: L⁻¹Ax is not Lᵀx", rank)
		}
		if c.SolveTransposed(solved); !floats.EqualApprox(solved, x, 1e-10) {
			t.Errorf("rank %d: A⁻¹Ax is not x", rank)
		}
		if want, _ := mat.LogDet(&sub); math.Abs(2*c.LogDeterminant()-want) > 1e-9 {
			t.Errorf("rank %d: the log determinant is %v, not %v", rank, 2*c.LogDeterminant(), want)
		}
	}
}

func TestSortingKeepsTheFactorSparse(t *testing.T) {
	p, vertices := grid(60, 0)
	s := NewSearcher(p)
	banded := s.Analyse(slices.Clone(vertices), math.MaxInt, nil)
	s.Sort(vertices, math.MaxInt)
	if sorted := s.Analyse(vertices, math.MaxInt, nil); 3*sorted.Entries() > banded.Entries() {
		t.Errorf("it has %d entries, and %d unsorted", sorted.Entries(), banded.Entries())
	}
	if s.Analyse(vertices, 1000, nil) != nil {
		t.Error("the limit on work was ignored")
	}
}

func TestPartsHoldEachVertexOnce(t *testing.T) {
	p, vertices := grid(20, 0)
	vertices = slices.DeleteFunc(vertices, func(v int32) bool { return v%20 == 7 }) // which leaves two islands
	s := NewSearcher(p)
	parts := s.Partition(vertices, 55, 10, 32)
	for _, part := range parts {
		s.Sort(part, 5)
	}
	if all := slices.Sorted(slices.Values(slices.Concat(parts...))); !slices.Equal(all, vertices) || len(parts[0]) != 10 || len(parts[1]) != 32 {
		t.Errorf("the parts are %v", parts)
	}
}
