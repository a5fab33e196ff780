// Package sparse orders and factorises sparse symmetric matrices. A matrix is a Pattern and a slice of values:
// one for each of the pattern's Columns, and then Rank whole vectors, whose outer products are added to those.
//
// Davis (2006), "Direct Methods for Sparse Linear Systems".
package sparse

import "slices"

// A Pattern lists where a symmetric matrix may not be zero, by rows. Each row begins with its diagonal.
// Read as a graph, it has a vertex for each row.
type Pattern struct {
	Starts, Columns []int32
	Rank            int
}

// NewMatrix returns a matrix of zeros.
func (p *Pattern) NewMatrix() []float64 { return make([]float64, len(p.Columns)+p.Rank*p.Size()) }

// Vector returns one of a matrix's whole vectors.
func (p *Pattern) Vector(matrix []float64, k int) []float64 {
	return matrix[len(p.Columns)+k*p.Size():][:p.Size()]
}

// Diagonal returns an entry on a matrix's diagonal.
func (p *Pattern) Diagonal(matrix []float64, row int) float64 {
	sum := matrix[p.Starts[row]]
	for k := range p.Rank {
		x := p.Vector(matrix, k)[row]
		sum += x * x
	}
	return sum
}

// Divide divides each row and each column of a matrix by its own number.
func (p *Pattern) Divide(matrix, by []float64) {
	for row, divisor := range by {
		for at := p.Starts[row]; at < p.Starts[row+1]; at++ {
			matrix[at] /= divisor * by[p.Columns[at]]
		}
		for k := range p.Rank {
			p.Vector(matrix, k)[row] /= divisor
		}
	}
}

// Size returns the number of rows.
func (p *Pattern) Size() int { return len(p.Starts) - 1 }

// Neighbours returns a row's columns, other than the diagonal.
func (p *Pattern) Neighbours(row int32) []int32 { return p.Columns[p.Starts[row]+1 : p.Starts[row+1]] }

// A Searcher explores parts of a pattern's graph.
type Searcher struct {
	*Pattern
	// mark is open for the vertices that the current search may yet reach. Each search has a number of its own.
	mark, place []int32
	open        int32
	queue       []int32
}

// NewSearcher returns a searcher, whose work is in proportion to the parts that it is asked about.
func NewSearcher(p *Pattern) *Searcher {
	return &Searcher{Pattern: p, mark: make([]int32, p.Size()), place: make([]int32, p.Size())}
}

func (s *Searcher) begin(vertices []int32) {
	s.open++
	for _, v := range vertices {
		s.mark[v] = s.open
	}
	s.queue = s.queue[:0]
}

// number opens vertices, and notes the place of each.
func (s *Searcher) number(vertices []int32) {
	s.begin(vertices)
	for k, v := range vertices {
		s.place[v] = int32(k)
	}
}

// spread adds to the queue the open vertices that root leads to, breadth first, until it has limit of them.
func (s *Searcher) spread(root int32, limit int) {
	if s.mark[root] != s.open {
		return
	}
	next := len(s.queue)
	s.mark[root], s.queue = 0, append(s.queue, root)
	for ; next < len(s.queue); next++ {
		for _, v := range s.Neighbours(s.queue[next]) {
			if len(s.queue) >= limit {
				return
			}
			if s.mark[v] == s.open {
				s.mark[v], s.queue = 0, append(s.queue, v)
			}
		}
	}
}

// Partition cuts vertices into compact parts of the given size, beginning at one of them
// with a part of another size. Each beginning gives other boundaries.
func (s *Searcher) Partition(vertices []int32, root int32, first, size int) (parts [][]int32) {
	s.begin(vertices)
	s.spread(root, len(vertices))
	for _, v := range vertices {
		s.spread(v, len(vertices))
	}
	seeds := slices.Clone(s.queue) // in this order, parts grow side by side
	s.begin(vertices)
	from, to := 0, first
	for _, seed := range seeds {
		if s.spread(seed, to); len(s.queue) == min(to, len(vertices)) && from < len(s.queue) {
			parts, from, to = append(parts, slices.Clone(s.queue[from:])), to, to+size
		}
	}
	return parts
}
