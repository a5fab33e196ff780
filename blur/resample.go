package blur

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

var axisNames = [3]string{"planes", "rows", "columns"}

// Resample returns the PSF on voxels that are z, y and x times as large as its own, with its centre in place.
// Each weight is the light that falls in the new voxel, so binning by an odd number is exact.
//
// Detail that was never sampled cannot be made up. So it is an error to shrink the voxel by more than
// a fifth along an axis on which the PSF is under two voxels wide at half its height.
func (p *PSF) Resample(z, y, x float64) (*PSF, error) {
	return p.ResampleAbout([3]float64{}, [3]float64{z, y, x})
}

// ResampleAbout is Resample with the new centre at an offset from the old one, in the old planes, rows and columns.
func (p *PSF) ResampleAbout(offset, scales [3]float64) (*PSF, error) {
	widths := p.widths()
	var sides [3]float64
	for axis, scale := range scales {
		switch {
		case !(scale > 0) || math.IsInf(scale, 1):
			return nil, errors.New("a voxel's scale must be positive and finite")
		case math.IsNaN(0 * offset[axis]):
			return nil, errors.New("the centre's offset must be finite")
		case scale < 0.8 && widths[axis] < leastWidth:
			return nil, fmt.Errorf("the PSF is only %.1f %s wide at half its height, too few to tell its shape on finer ones",
				widths[axis], axisNames[axis])
		}
		sides[axis] = regriddedSide(p.sides()[axis], scale, offset[axis])
	}
	if err := checkSize(sides[0], sides[1], sides[2]); err != nil {
		return nil, err
	}
	resampled, err := normalise(p.regrid(scales, offset))
	if err != nil {
		return nil, err
	}
	return resampled.Trim(), nil
}

// leastWidth is the full width at half maximum, in voxels, from which a peak can be interpolated.
const leastWidth = 2

// widths returns the full width at half maximum along each axis, on the lines through the peak.
func (s stack) widths() (widths [3]float64) {
	values, sides, strides := s.values(), s.sides(), s.strides()
	peak := floats.MaxIdx(values)
	half := values[peak] / 2
	for axis, stride := range strides {
		for _, way := range []int{-1, 1} {
			for n, last := 1, values[peak]; last > half; n++ {
				next := 0.0
				if place := s.place(peak)[axis] + way*n; place >= 0 && place < sides[axis] {
					next = values[peak+way*n*stride]
				}
				if next <= half {
					widths[axis] += float64(n-1) + (last-half)/(last-next)
				}
				last = next
			}
		}
	}
	return widths
}

// regriddedSide returns the odd number of new voxels that covers a side, about a point some way from its centre.
func regriddedSide(side int, scale, shift float64) float64 {
	const sliver = 1e-3 // as a file's rounded sizes leave
	return 2*math.Ceil(max(0, (float64(side/2)+0.5+math.Abs(shift))/scale-0.5-sliver)) + 1
}

// regrid returns the light in voxels of another scale, whose centre lies at a shift from the stack's own.
// If no value was negative, none becomes so.
func (s stack) regrid(scales, shifts [3]float64) stack {
	positive := floats.Min(s.values()) >= 0
	for _, shrinking := range []bool{true, false} { // so that no step is larger than both ends
		for axis, scale := range scales {
			if (scale > 1) == shrinking && (scale != 1 || shifts[axis] != 0) {
				s = s.regridAxis(axis, scale, shifts[axis])
			}
		}
	}
	for at, x := range s.values() {
		if positive && x < 0 {
			s.values()[at] = 0
		}
	}
	return s
}

// regridAxis interpolates the running sum of each line to the new voxels' edges, which conserves its light.
func (s stack) regridAxis(axis int, scale, shift float64) stack {
	sides := s.sides()
	from, to := sides[axis], int(regriddedSide(sides[axis], scale, shift))
	sides[axis] = to
	result, stride := newStack(sides[0], sides[1], sides[2]), s.strides()[axis]
	sums := make([]float64, from+1)
	edge := func(k int) float64 { return float64(from/2) + 0.5 + shift + scale*(float64(k-to/2)-0.5) }
	for line := range len(s.values()) / from {
		old, fresh := s.values()[line/stride*stride*from+line%stride:], result.values()[line/stride*stride*to+line%stride:]
		for k := range from {
			sums[k+1] = sums[k] + old[k*stride]
		}
		before := 0.0
		for k := range to {
			upTo := interpolate(sums, edge(k+1))
			if math.Abs(upTo-before) > 1e-14*math.Abs(upTo) { // zeros stay zeros
				fresh[k*stride] = upTo - before
			}
			before = upTo
		}
	}
	return result
}

// interpolate fits a quintic to the six nearest values. They are level beyond both ends.
func interpolate(values []float64, at float64) (sum float64) {
	last := len(values) - 1
	whole, t := math.Modf(max(0, min(at, float64(last))))
	for i := -2; i <= 3; i++ {
		term := values[max(0, min(int(whole)+i, last))]
		for j := -2; j <= 3; j++ {
			if j != i {
				term *= (t - float64(j)) / float64(i-j)
			}
		}
		sum += term
	}
	return sum
}
