package contest

import "gonum.org/v1/gonum/mat"

// ssim returns the structural similarity of Wang and others, with scikit-image's
// defaults: uniform windows of side 7 that lie within the image, and sample covariances.
func ssim(a, b *mat.Dense, dataRange float64) float64 {
	rows, cols := a.Dims()
	height, width := min(7, rows), min(7, cols)
	n, c1, c2 := float64(height*width), 0.01*0.01*dataRange*dataRange, 0.03*0.03*dataRange*dataRange
	// Each holds sums of x, y, x² + y² and xy, counted from one value so that an offset costs no precision.
	type sums [4]float64
	add := func(s *sums, sign float64, other sums) {
		for k := range s {
			s[k] += sign * other[k]
		}
	}
	origin := b.At(0, 0)
	at := func(i, j int) sums {
		x, y := a.At(i, j)-origin, b.At(i, j)-origin
		return sums{x, y, x*x + y*y, x * y}
	}
	columns, total := make([]sums, cols), 0.0
	for i := range rows {
		var window sums
		for j := range cols {
			add(&columns[j], 1, at(i, j))
			if i >= height {
				add(&columns[j], -1, at(i-height, j))
			}
			add(&window, 1, columns[j])
			if j >= width {
				add(&window, -1, columns[j-width])
			}
			if i >= height-1 && j >= width-1 {
				x, y := window[0]/n, window[1]/n
				variances, covariance := (window[2]-n*(x*x+y*y))/max(1, n-1), (window[3]-n*x*y)/max(1, n-1)
				x, y = x+origin, y+origin
				total += (2*x*y + c1) * (2*covariance + c2) / ((x*x + y*y + c1) * (variances + c2))
			}
		}
	}
	return total / float64((rows-height+1)*(cols-width+1))
}
