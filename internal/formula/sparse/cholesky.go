package sparse

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/internal/numeric/vec"
)

// A Cholesky is the factor L of a part of a matrix, L·Lᵀ. Its vectors are in the order of Order.
// L is a sparse triangle, times a stretch along one direction for each of the matrix's whole vectors.
type Cholesky struct {
	// Order lists the rows of the whole matrix that it has.
	Order []int32
	// Work is about the number of multiplications that Factorise takes.
	Work int

	// The part's entries left of the diagonal, by row: their columns, and their places in the matrix's values.
	entryStarts, entryColumns, entryPlaces []int32
	diagonalPlaces                         []int32
	// L below the diagonal: its columns by row, and its rows and values by column.
	rowStarts, columns, columnStarts, rows []int32
	values, inverseDiagonal, work          []float64
	filled                                 []int32

	pattern   *Pattern
	stretches []stretch
}

// A stretch lengthens vectors along a unit direction.
type stretch struct {
	direction []float64
	ratio     float64
}

func (s *stretch) apply(x []float64, ratio float64) {
	vec.AddScaled64(x, (ratio-1)*vec.Dot64(s.direction, x), s.direction)
}

// Analyse prepares to factorise the given rows and columns, in that order. It returns nil if that would take more
// than mostWork. If keep is not nil, the entries that it turns down count as zero.
func (s *Searcher) Analyse(order []int32, mostWork int, keep func(row, column int32) bool) *Cholesky {
	n := len(order)
	c := &Cholesky{
		Order: order, pattern: s.Pattern, entryStarts: make([]int32, 1, n+1), rowStarts: make([]int32, 1, n+1), columnStarts: make([]int32, n+1),
		work: make([]float64, n), filled: make([]int32, n),
	}
	s.number(order)
	position := s.place
	// A row of L has the ancestors of the matrix's own entries, in the elimination tree.
	parent, reached := slices.Repeat([]int32{-1}, n), make([]int32, n)
	for k := range int32(n) {
		v := order[k]
		reached[k], c.diagonalPlaces = k, append(c.diagonalPlaces, s.Starts[v])
		for at, other := range s.Neighbours(v) {
			if s.mark[other] != s.open || position[other] > k || keep != nil && !keep(v, other) {
				continue
			}
			c.entryColumns, c.entryPlaces = append(c.entryColumns, position[other]), append(c.entryPlaces, s.Starts[v]+1+int32(at))
			for j := position[other]; reached[j] != k; j = parent[j] {
				if parent[j] < 0 {
					parent[j] = k
				}
				reached[j], c.columns = k, append(c.columns, j)
				c.filled[j]++
				c.Work += int(c.filled[j])
			}
		}
		if c.Work > mostWork || len(c.columns) > math.MaxInt32-n {
			return nil
		}
		c.entryStarts, c.rowStarts = append(c.entryStarts, int32(len(c.entryColumns))), append(c.rowStarts, int32(len(c.columns)))
	}
	c.index()
	c.allocate()
	return c
}

// index lists L's entries by column, and from that sorts them within each row.
func (c *Cholesky) index() {
	c.rows = make([]int32, len(c.columns))
	for j, count := range c.filled {
		c.columnStarts[j+1] = c.columnStarts[j] + count
	}
	next := c.filled
	copy(next, c.columnStarts)
	for k := range int32(len(c.Order)) {
		for _, j := range c.columns[c.rowStarts[k]:c.rowStarts[k+1]] {
			c.rows[next[j]] = k
			next[j]++
		}
	}
	copy(next, c.rowStarts)
	for j := range int32(len(c.Order)) {
		for _, k := range c.rows[c.columnStarts[j]:c.columnStarts[j+1]] {
			c.columns[next[k]] = j
			next[k]++
		}
	}
}

// Entries returns the number of entries in L.
func (c *Cholesky) Entries() int { return len(c.values) + len(c.Order) }

// Twin returns a factor of the same shape, with values of its own.
func (c *Cholesky) Twin() *Cholesky {
	twin := *c
	twin.allocate()
	return &twin
}

func (c *Cholesky) allocate() {
	c.values, c.inverseDiagonal = make([]float64, len(c.rows)), make([]float64, len(c.Order))
	c.stretches = make([]stretch, c.pattern.Rank)
	for k := range c.stretches {
		c.stretches[k].direction = make([]float64, len(c.Order))
	}
}

// Factorise takes a matrix with a positive diagonal. A pivot that is all but lost is replaced by
// its diagonal entry, so L·Lᵀ is positive definite even if the matrix is not.
func (c *Cholesky) Factorise(matrix []float64) {
	const lost = 1e-13
	work, values, rows := c.work, c.values, c.rows
	for k := range c.Order {
		for e := c.entryStarts[k]; e < c.entryStarts[k+1]; e++ {
			work[c.entryColumns[e]] = matrix[c.entryPlaces[e]]
		}
		diagonal := matrix[c.diagonalPlaces[k]]
		pivot := diagonal
		for _, j := range c.columns[c.rowStarts[k]:c.rowStarts[k+1]] {
			l, from, to := work[j]*c.inverseDiagonal[j], c.columnStarts[j], c.filled[j]
			above := values[from:to]
			for e, i := range rows[from:to] {
				work[i] -= above[e] * l
			}
			work[j], values[to], c.filled[j], pivot = 0, l, to+1, pivot-l*l
		}
		if !(pivot > lost*diagonal) {
			pivot = diagonal
		}
		c.inverseDiagonal[k], c.filled[k] = 1/math.Sqrt(pivot), c.columnStarts[k]
	}
	// L·Lᵀ + w·wᵀ = L·(I + u·uᵀ)·Lᵀ, for u = L⁻¹w.
	all := c.stretches
	for k := range all {
		u, w := all[k].direction, c.pattern.Vector(matrix, k)
		for i, row := range c.Order {
			u[i] = w[row]
		}
		c.stretches = all[:k]
		c.Solve(u)
		squared := vec.Dot64(u, u)
		if all[k].ratio = math.Sqrt(1 + squared); squared > 0 {
			floats.Scale(1/math.Sqrt(squared), u)
		}
	}
	c.stretches = all
}

func (c *Cholesky) column(j int) (rows []int32, values []float64) {
	from, to := c.columnStarts[j], c.columnStarts[j+1]
	return c.rows[from:to], c.values[from:to]
}

// Solve replaces x by L⁻¹x.
func (c *Cholesky) Solve(x []float64) {
	for j, inverse := range c.inverseDiagonal {
		rows, values := c.column(j)
		solved := x[j] * inverse
		for e, i := range rows {
			x[i] -= values[e] * solved
		}
		x[j] = solved
	}
	for _, s := range c.stretches {
		s.apply(x, 1/s.ratio)
	}
}

// SolveTransposed replaces x by L⁻ᵀx, which gives standard normal variates the inverse of the matrix as their covariance.
func (c *Cholesky) SolveTransposed(x []float64) {
	for _, s := range slices.Backward(c.stretches) {
		s.apply(x, 1/s.ratio)
	}
	for j := len(c.inverseDiagonal) - 1; j >= 0; j-- {
		rows, values := c.column(j)
		sum := x[j]
		for e := len(rows) - 1; e >= 0; e-- { // the entry that was solved last comes last
			sum -= values[e] * x[rows[e]]
		}
		x[j] = sum * c.inverseDiagonal[j]
	}
}

// MultiplyTransposed replaces x by Lᵀx.
func (c *Cholesky) MultiplyTransposed(x []float64) {
	for j, inverse := range c.inverseDiagonal {
		rows, values := c.column(j)
		sum := x[j] / inverse
		for e, i := range rows {
			sum += values[e] * x[i]
		}
		x[j] = sum
	}
	for _, s := range c.stretches {
		s.apply(x, s.ratio)
	}
}

// LogDeterminant returns that of L.
func (c *Cholesky) LogDeterminant() (sum float64) {
	for _, s := range c.stretches {
		sum += math.Log(s.ratio)
	}
	product := 1.0
	for _, inverse := range c.inverseDiagonal {
		if product *= inverse; !(1e-100 < product && product < 1e100) {
			sum, product = sum-math.Log(product), 1
		}
	}
	return sum - math.Log(product)
}
