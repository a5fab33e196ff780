package prior

import (
	"math"
	"slices"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/pixel/energy"
	"example.com/carom/internal/pixel/grid"
)

// A Quadratic replaces each factor w·|d| by Λ·|d|²/2, with the Λ that gives it the same force on average.
type Quadratic struct {
	*evaluator
	// norms may have other edges and weights than the term, while an estimate changes them.
	norms []Norm
	// curvatures holds each norm's Λ, in the field's units. The weights of curved are a copy.
	curvatures [][]float32
	curved     *sites
	passes     *grid.Passes
}

// NewQuadratic starts from the curvature that each norm would have with no data, which is the most.
func (e *evaluator) NewQuadratic() energy.Quadratic {
	q := &Quadratic{evaluator: e, norms: slices.Clone(e.norms), curved: e.newSites(e.bounds, true), passes: grid.NewPasses(*e.grid, e.scheduler)}
	q.curved.place(e.grid, box.Point{})
	for k, n := range e.norms {
		curvature := make([]float32, e.grid.Pixels())
		for at := range curvature {
			w := e.weight(k) * n.at(at)
			curvature[at] = w * w * float32(n.d.SquaredMeanLength()*float64(len(e.norms)))
		}
		q.curvatures = append(q.curvatures, curvature)
		q.adopt(k)
	}
	return q
}

func (q *Quadratic) adopt(k int) {
	q.curved.gather(k, q.grid, q.bounds, q.curvatures[k], q.norms[k].edges)
}

// Orders returns that of each norm's differences.
func (q *Quadratic) Orders() (orders []int) {
	for _, n := range q.norms {
		orders = append(orders, n.d.Span().X)
	}
	return orders
}

// Curvatures returns norm k's Λ.
func (q *Quadratic) Curvatures(k int) []float32 { return q.curvatures[k] }

// Stiffness sets dst to the Λ that would hold norm k as firmly without its edges, from some pixel on.
func (q *Quadratic) Stiffness(dst []float32, k, at int) {
	copy(dst, q.curvatures[k][at:])
	edges := q.norms[k].edges
	if edges == nil {
		return
	}
	first, second, last, share := edges[0][at:], edges[1][at:], edges[len(edges)-1][at:], 1/float32(len(edges))
	for j := range dst {
		squared := first[j]*first[j] + second[j]*second[j] + float32(len(edges)-2)*last[j]*last[j]
		dst[j] *= 1 - share*squared*(2-squared)
	}
}

// Squares sets dst to |d|² for norm k's differences d of x.
func (q *Quadratic) Squares(dst []float32, k int, x []float32) {
	n, pixels, cols := &q.norms[k], q.grid.Patch(x), q.grid.Cols.Pixels
	size := q.grid.Size()
	q.passes.Ranges(size.Y*size.Z, grid.Ceil(4*parallel.Chunk, cols), func(from, to int) {
		room := make([]float32, 2*cols)
		d, along := room[:cols], room[cols:]
		for line := from; line < to; line++ {
			squares := dst[line*cols:][:cols]
			clear(squares)
			clear(along)
			for c := range n.d.Components {
				clear(d)
				row := box.At(box.Pt(0, line%size.Y, line/size.Y), box.Pt(cols, 1, 1))
				if r := q.grid.Within(n.d.Components[c].Reads()).Intersect(row); !r.Empty() {
					n.d.Components[c].Add(d[r.Min().X:r.Max().X], pixels.From(r.Min()), 1)
				}
				vec.Recur(squares, 2, squares, 0, d, 1, d, d)
				if n.edges != nil {
					vec.Recur(along, 2, along, 0, d, 1, n.edges[c][line*cols:], d)
				}
			}
			if n.edges == nil {
				continue
			}
			// |d − s(s·d)|² is |d|² − (2 − |s|²)(s·d)².
			clear(d)
			for _, s := range n.edges {
				vec.Recur(d, 2, d, 0, d, 1, s[line*cols:], s[line*cols:])
			}
			for j, a := range along {
				squares[j] = vec.Abs(squares[j] - (2-d[j])*a*a)
			}
		}
	})
}

// Length returns about E|d| for norm k, given |Ed|² and E|d − Ed|². It is right where either outweighs the other.
func (q *Quadratic) Length(k int) func(square, variance float32) float32 {
	shortness := float32(q.norms[k].d.SquaredMeanLength())
	return func(square, variance float32) float32 { return grid.Sqrt(square + shortness*variance) }
}

// Refit sets norm k's Λ to w·E|d|/E|d|², for each pixel's |Ed|² and E|d − Ed|².
func (q *Quadratic) Refit(k int, squares, variances []float32) {
	n, typical, curvatures := &q.norms[k], float32(q.norms[k].Typical*q.unit), q.curvatures[k]
	shortness := float32(n.d.SquaredMeanLength())
	q.passes.Pass(len(squares), func(from, to int) {
		for at := from; at < to; at++ {
			if whole := squares[at] + variances[at]; whole > 0 {
				curvatures[at] = n.at(at) * typical * grid.Sqrt(squares[at]+shortness*variances[at]) / whole
			}
		}
	})
	q.adopt(k)
}

// Reweigh gives norm k another weight for its next Refit: a number, times a map of the canvas's frame unless that is nil.
func (q *Quadratic) Reweigh(k int, weight float64, c *grid.Canvas, framed []float32) {
	if n := &q.norms[k]; framed != nil {
		q.passes.Extend(n.relative, c, framed)
	}
	q.norms[k].Typical = weight
}

// Turn gives the norms that follow edges other ones, from maps of the canvas's frame.
func (q *Quadratic) Turn(c *grid.Canvas, down, across []float32) {
	for k, n := range q.norms {
		if n.edges == nil {
			continue
		}
		inner := c.Within(n.d.Reads)
		q.passes.EachRow(func(first box.Point, at int) {
			if first.X = inner.Min().X; !first.In(inner) {
				return
			}
			i, _ := c.NearestFramed(first)
			for j := inner.Min().X; j < inner.Max().X; j++ {
				framed := i*c.Frame.Dx() + max(0, min(c.Frame.Dx()-1, j-c.Frame.Min().X))
				s := n.edge(float64(down[framed]), float64(across[framed]))
				for k, component := range n.edges {
					component[at+j] = float32(s[k])
				}
			}
		})
		q.adopt(k)
	}
}

// AddProduct implements energy.Quadratic.
func (q *Quadratic) AddProduct(w *energy.Window, c float32) {
	var f vec.Factors
	for k := range q.norms {
		q.addDivergence(w, k, c, func(flow vec.Flow, factors box.Box) {
			q.norms[k].d.Apply(flow, w.X.Corner(factors), q.curved.describe(&f, k, factors))
		})
	}
}

// AddGradient implements energy.Quadratic.
func (q *Quadratic) AddGradient(w *energy.Window, c float32) { q.AddProduct(w, c) }

// AddRowSums implements energy.Quadratic. Edges only weaken a norm, so it leaves them out.
func (q *Quadratic) AddRowSums(dst []float32, c float32) {
	for k, n := range q.norms {
		for _, touch := range n.d.Touches {
			sum := 0.0
			for i, component := range n.d.Components {
				sum += math.Abs(float64(touch.Coefficients[i])) * size(component)
			}
			pixels := q.grid.Bounds().Add(touch.At).Intersect(q.grid.Bounds())
			for first := range pixels.Rows {
				row := q.grid.Run(dst, first, pixels.Dx())
				vec.Blend(row, 1, row, c*float32(sum), q.grid.Run(q.curvatures[k], first.Sub(touch.At), len(row)), 0, row)
			}
		}
	}
}

// Sync implements energy.Quadratic.
func (q *Quadratic) Sync(c *codec.Codec) {
	for k, curvature := range q.curvatures {
		c.Singles(curvature)
		q.adopt(k)
	}
}
