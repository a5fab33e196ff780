package sensor

import (
	"image"
	"math"

	"gonum.org/v1/gonum/mat"
)

// A picture is a matrix that is NaN where an observation is missing, and outside
// its frame. In its points X counts columns and Y rows.
type picture struct {
	pix    []float64
	stride int
	frame  image.Rectangle
}

// pictureOf shares the matrix's storage.
func pictureOf(m *mat.Dense) picture {
	raw := m.RawMatrix()
	return picture{raw.Data, raw.Stride, image.Rect(0, 0, raw.Cols, raw.Rows)}
}

func (y *picture) index(p image.Point) int { return p.Y*y.stride + p.X }

func (y *picture) at(p image.Point) float64 {
	if !p.In(y.frame) {
		return math.NaN()
	}
	return y.pix[y.index(p)]
}

// hide makes observations missing.
func (y *picture) hide(points []image.Point) {
	for _, p := range points {
		if p.In(y.frame) {
			y.pix[y.index(p)] = math.NaN()
		}
	}
}

// lattice yields the points of r that are a whole number of steps from its corner.
func lattice(r image.Rectangle, step int) func(func(image.Point) bool) {
	return func(yield func(image.Point) bool) {
		for i := r.Min.Y; i < r.Max.Y; i += step {
			for j := r.Min.X; j < r.Max.X; j += step {
				if !yield(image.Pt(j, i)) {
					return
				}
			}
		}
	}
}

// stepFor returns the step of a lattice that has at most about n points in r.
func stepFor(r image.Rectangle, n int) int {
	step := 1
	for (r.Dx()+step-1)/step*((r.Dy()+step-1)/step) > n {
		step++
	}
	return step
}

// around returns the square of the points within some reach of p.
func around(p image.Point, reach int) image.Rectangle {
	return image.Rectangle{p, p.Add(image.Pt(1, 1))}.Inset(-reach)
}

// bulk returns the levels between which all but the darkest and brightest twentieth of the picture lies.
func (y *picture) bulk() (low, high float64) {
	values := sampleOf(y.frame, y.at)
	return values.quantile(0.05), values.quantile(0.95)
}

// extremes returns the least and the greatest observation.
func (y *picture) extremes() (least, greatest float64) {
	least, greatest = math.Inf(1), math.Inf(-1)
	for p := range lattice(y.frame, 1) {
		if value := y.at(p); !math.IsNaN(value) {
			least, greatest = min(least, value), max(greatest, value)
		}
	}
	return least, greatest
}

// A run is some pixels in a row or a column.
type run struct {
	first, step image.Point
	length      int
}

func (r run) points() []image.Point {
	points := make([]image.Point, r.length)
	for k := range points {
		points[k] = r.first.Add(r.step.Mul(k))
	}
	return points
}

// lines returns every row and column.
func (y *picture) lines() (lines []run) {
	for i := range y.frame.Dy() {
		lines = append(lines, run{image.Pt(0, i), image.Pt(1, 0), y.frame.Dx()})
	}
	for j := range y.frame.Dx() {
		lines = append(lines, run{image.Pt(j, 0), image.Pt(0, 1), y.frame.Dy()})
	}
	return lines
}

// stuck returns the long runs of one value within some lines, which noise would have broken.
func (y *picture) stuck(lines ...run) (runs []run) {
	const long = 12
	for _, line := range lines {
		for p := line.first; p.In(y.frame); {
			r, value := run{p, line.step, 1}, y.at(p)
			for p = p.Add(r.step); y.at(p) == value; p = p.Add(r.step) {
				r.length++
			}
			if r.length >= long {
				runs = append(runs, r)
			}
		}
	}
	return runs
}
