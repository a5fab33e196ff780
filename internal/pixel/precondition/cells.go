package precondition

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/pixel/grid"
	"example.com/carom/internal/pixel/prior"
)

// cells are squares of 2×2 pixels. Each is taken for a part of a stationary Gaussian that has the cell's mean curvatures.
type cells struct {
	*grid.Passes
	fine   *grid.Passes
	bands  []band
	orders []int // of the prior's norms
	// data is the precision of the observations, and curvatures those of the prior and the walls, by their order.
	data       []float32
	curvatures [3][]float32
	// shares are those of a degree of freedom that each norm fixes, and determined is the data's. They vary slowly, so they are smoothed.
	shares                [][]float32
	determined, variances []float32
}

// A band stands for the frequencies at which |H|² and the Laplacian are about the same.
type band struct{ share, power, laplacian float32 }

func newCells(fine *grid.Passes, g *Surrogate, orders []int) *cells {
	size := fine.Size()
	p := grid.NewPasses(grid.Open(box.Pt(grid.Ceil(size.X, 2), grid.Ceil(size.Y, 2), size.Z), fine.Aspect/2), fine.Scheduler)
	c := &cells{Passes: p, fine: fine, bands: g.bands(), orders: orders, data: p.New(), determined: p.New(), variances: p.New()}
	c.curvatures = [3][]float32{p.New(), p.New(), p.New()}
	for range orders {
		c.shares = append(c.shares, p.New())
	}
	return c
}

// bands sorts the frequencies by the logarithms of both. Few have the greatest powers, but those decide how much the data fix.
func (g *Surrogate) bands() (bands []band) {
	const laplacianRatio, powerRatio, leastPower = 6, 8, 1e-7
	type sums struct{ share, logPower, logLaplacian float64 }
	var table [7][9]sums
	step, lowest := max(1, int(math.Sqrt(float64(len(g.power))/8192))), 1/float64(g.torus.Count())
	add := func(k, l int, share float64) {
		power, laplacian := math.Log(max(leastPower, float64(g.power[k*len(g.across)+l]))), math.Log(max(lowest, g.down[k]+g.across[l]))
		if k > 0 && 2*k < g.torus.Y {
			share *= 2 // it stands for −k too
		}
		s := &table[max(0, min(len(table)-1, int((math.Log(8)-laplacian)/math.Log(laplacianRatio))))][max(0, min(len(table[0])-1, int(-power/math.Log(powerRatio))))]
		s.share, s.logPower, s.logLaplacian = s.share+share, s.logPower+share*power, s.logLaplacian+share*laplacian
	}
	const low = 0.05 // of the Laplacian, below which every frequency counts by itself
	for k, down := range g.down {
		for l, across := range g.across {
			if down+across < low {
				add(k, l, g.shares[l])
			} else if k%step == step/2 && (l+k/step)%step == 0 {
				add(k, l, g.shares[l]*float64(step*step))
			}
		}
	}
	var total float32
	for _, row := range table {
		for _, s := range row {
			if s.share > 0 {
				bands = append(bands, band{float32(s.share), float32(math.Exp(s.logPower / s.share)), float32(math.Exp(s.logLaplacian / s.share))})
				total += float32(s.share)
			}
		}
	}
	for k := range bands {
		bands[k].share /= total
	}
	return bands
}

// fit takes the pixels' precisions, and the curvatures of their walls unless those are nil.
func (c *cells) fit(precisions, walls []float32, q *prior.Quadratic) {
	const window = 1 // in cells
	size, fine := c.Size(), c.fine.Size()
	c.Ranges(size.Y*size.Z, grid.Ceil(parallel.Chunk, size.X), func(from, to int) {
		row, sums := make([]float32, fine.X), make([]float32, 4*size.X)
		for line := from; line < to; line++ {
			at, first := line*size.X, (line/size.Y*fine.Y+line%size.Y*2)*fine.X
			own := func(x []float32) []float32 { return x[at:][:size.X] }
			average := func(dst []float32, fill func(at int) []float32) {
				clear(dst)
				for _, at := range [2]int{first, first + min(1, fine.Y-1-line%size.Y*2)*fine.X} {
					values := fill(at)[:fine.X]
					for j := range dst {
						dst[j] += (values[2*j] + values[min(2*j+1, len(values)-1)]) / 4
					}
				}
			}
			average(own(c.data), func(at int) []float32 { return precisions[at:] })
			for _, curvatures := range c.curvatures {
				clear(own(curvatures))
			}
			if walls != nil {
				average(own(c.curvatures[0]), func(at int) []float32 { return walls[at:] })
			}
			for k, order := range c.orders {
				stiffness, sum := own(c.shares[k]), own(c.curvatures[order])
				average(stiffness, func(at int) []float32 { q.Stiffness(row, k, at); return row })
				vec.Blend(sum, 1, sum, 1, stiffness, 0, sum)
			}
			c.solveRow(at, sums)
		}
	})
	for _, shares := range append([][]float32{c.determined}, c.shares...) {
		c.Smooth(shares, window)
	}
}

// solveRow turns the norms' curvatures, which their shares hold, into those.
func (c *cells) solveRow(at int, sums []float32) {
	n := c.Cols.Pixels
	data, zeroth, first, second := c.data[at:][:n], c.curvatures[0][at:][:n], c.curvatures[1][at:][:n], c.curvatures[2][at:][:n]
	byOrder, variance, determined := [3][]float32{c.variances[at:][:n], sums[:n], sums[n : 2*n]}, sums[2*n:3*n], c.determined[at:][:n]
	for _, sum := range append(byOrder[:], determined) {
		clear(sum)
	}
	for _, b := range c.bands {
		vec.Blend(variance, b.power, data, b.laplacian, first, b.laplacian*b.laplacian, second)
		vec.Blend(variance, 1, variance, 1, zeroth, 0, zeroth)
		vec.Reciprocal(variance)
		for k, factor := range [3]float32{1, b.laplacian, b.laplacian * b.laplacian} {
			vec.Blend(byOrder[k], 1, byOrder[k], b.share*factor, variance, 0, variance)
		}
		vec.Blend(determined, 1, determined, b.share*b.power, variance, 0, variance)
	}
	vec.Product(determined, determined, data)
	for k, order := range c.orders {
		shares := c.shares[k][at:][:n]
		vec.Product(shares, shares, byOrder[order])
	}
}

// expand gives each pixel its cell's value.
func (c *cells) expand(dst, values []float32) {
	c.fine.EachRow(func(first box.Point, at int) {
		cells := values[c.Index(box.Pt(0, first.Y/2, first.Z)):]
		row := dst[at:][:c.fine.Cols.Pixels]
		for j := range row {
			row[j] = cells[j/2]
		}
	})
}

// diagonal returns that of a prior's Hessian.
func (c *cells) diagonal(curvatures byOrder) (sum float64) {
	for _, b := range c.bands {
		l := float64(b.laplacian)
		sum += float64(b.share) * (curvatures[0] + l*(curvatures[1]+l*curvatures[2]))
	}
	return sum
}

// typical returns the prior's curvatures over the data's precision, in the cells whose ratio of the two is near some quantile.
func (c *cells) typical(quantile float64) (mean byOrder) {
	const cells, least = 1024, 1e-4 // that is for a cell without data
	type sampled struct {
		byOrder
		diagonal float64
	}
	var sample []sampled
	for at := 0; at < len(c.data); at += len(c.data)/cells | 1 {
		own := byOrder{float64(c.curvatures[0][at]), float64(c.curvatures[1][at]), float64(c.curvatures[2][at])}
		floats.Scale(1/(float64(c.data[at])+least*c.diagonal(own)+1e-30), own[:])
		sample = append(sample, sampled{own, c.diagonal(own)})
	}
	slices.SortFunc(sample, func(a, b sampled) int { return cmp.Compare(a.diagonal, b.diagonal) })
	near := sample[int(0.8*quantile*float64(len(sample))) : 1+int(1.2*quantile*float64(len(sample)))]
	for _, s := range near {
		floats.AddScaled(mean[:], 1/float64(len(near)), s.byOrder[:])
	}
	return mean
}
