package weights

import (
	"math"

	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/grid"
)

// A structureTensor sums the outer products of a picture's gradient. Averaged over a window, its longer axis lies
// across the edge there (Bigün and Granlund, "Optimal orientation detection of linear symmetry", 1987).
type structureTensor struct {
	frame
	xx, xy, yy []float32
	// down and across are the vectors of prior.Norm's Along.
	down, across []float32
}

func newStructureTensor(f frame) *structureTensor {
	return &structureTensor{f, f.New(), f.New(), f.New(), f.New(), f.New()}
}

// add takes one channel's mean, and the variance of its first differences, which has no direction. Both are on the canvas.
func (t *structureTensor) add(mean, variances []float32) {
	const varianceShare = 0.4 // on each axis
	stride := t.canvas.Cols.Pixels
	t.eachRun(func(at, site, n int) {
		below, last := site+stride, stride-1-site%stride
		if below >= len(mean) {
			below = site
		}
		for j := range n {
			x, y, v := mean[site+min(j+1, last)]-mean[site+j], mean[below+j]-mean[site+j], varianceShare*variances[site+j]
			t.xx[at+j], t.xy[at+j], t.yy[at+j] = t.xx[at+j]+x*x+v, t.xy[at+j]+x*y, t.yy[at+j]+y*y+v
		}
	})
}

// orient empties the sums into the edges. A norm keeps the share of its weight across an edge that the gradient's length along it is of that across it.
func (t *structureTensor) orient() {
	const leastShare, window = 0.2, 1.5
	for _, sums := range [][]float32{t.xx, t.xy, t.yy} {
		t.smooth(sums, window)
	}
	t.Pass(len(t.xy), func(from, to int) {
		for at := from; at < to; at++ {
			mean := (t.xx[at]+t.yy[at])/2 + 1e-30
			half, xy := (t.xx[at]-t.yy[at])/2/mean, t.xy[at]/mean
			gap := grid.Sqrt(half*half+xy*xy) + 1e-15
			share := grid.Sqrt(vec.Abs(1-gap) / (1 + gap))
			if share < leastShare {
				share = leastShare
			}
			// The half-angle formulas, for an angle whose cosine is half/gap.
			scale := (1 - share) / (2 * gap)
			t.down[at], t.across[at] = grid.Sqrt(vec.Abs(scale*(gap-half))), grid.Sqrt(vec.Abs(scale*(gap+half)))
			t.down[at] = math.Float32frombits(math.Float32bits(t.down[at]) | math.Float32bits(xy)&(1<<31))
			t.xx[at], t.xy[at], t.yy[at] = 0, 0, 0
		}
	})
}
