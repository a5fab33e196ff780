package prior

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/internal/pixel/grid"
)

// Along returns the norm with factors w·|d − s(s·d)|, which let a picture change across its edges
// and hold it along them (Ehrhardt and Betcke, "Multicontrast MRI reconstruction with structure-guided
// total variation", 2016). The maps give each pixel of the frame a vector across its edge, which is shorter
// than 1. The rim takes the nearest one, and a factor that lacks a difference takes none.
func (n Norm) Along(c *grid.Canvas, down, across mat.Matrix) Norm {
	if n.edge == nil {
		return n
	}
	if n.relative == nil { // the kernels read the two together
		n.relative = slices.Repeat([]float32{1}, c.Pixels())
	}
	n.edges = make([][]float32, len(n.d.Components))
	for k := range n.edges {
		n.edges[k] = make([]float32, c.Pixels())
	}
	if down == nil { // for a Quadratic to Turn
		return n
	}
	for p := range c.Within(n.d.Reads).Points {
		row, col := c.NearestFramed(p)
		s := n.edge(down.At(row, col), across.At(row, col))
		for k := range n.edges {
			n.edges[k][c.Index(p)] = float32(s[k])
		}
	}
	return n
}

// firstEdge and secondEdge return what an edge's differences of each order are a multiple of, at the edge vector's length.
func firstEdge(down, across float64) [3]float64 { return [3]float64{across, down} }

func secondEdge(down, across float64) [3]float64 {
	length := math.Sqrt(down*down + across*across + sharp)
	return [3]float64{across * across / length, down * down / length, math.Sqrt2 * down * across / length}
}
