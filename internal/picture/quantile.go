package picture

import (
	"math"

	"example.com/carom/imageio"
)

// A Sample holds the values of evenly spaced pixels, unless they are missing. Their order means nothing.
type Sample []float64

// SampleOf takes some tens of thousands.
func SampleOf(m *imageio.Image) Sample {
	const mostPixels = 1 << 16
	rows, cols := m.Dims()
	step := rows*cols/mostPixels | 1
	s := make(Sample, 0, len(m.Channels)*(rows*cols/step+1))
	for _, channel := range m.Channels {
		for i, j := 0, 0; i < rows; i, j = i+1, j-cols {
			for row := channel.RawRowView(i); j < cols; j += step {
				if !math.IsNaN(row[j]) {
					s = append(s, row[j])
				}
			}
		}
	}
	return s
}

// Quantile takes a share below 1, of a sample that is not empty.
func (s Sample) Quantile(share float64) float64 { return s.ranked(int(share * float64(len(s)))) }

// ranked returns the value that sorting would put at an index, by Hoare's selection.
func (s Sample) ranked(k int) float64 {
	for low, high := 0, len(s)-1; low < high; {
		pivot, i, j := s[k], low, high
		for i <= j {
			for s[i] < pivot {
				i++
			}
			for s[j] > pivot {
				j--
			}
			if i <= j {
				s[i], s[j], i, j = s[j], s[i], i+1, j-1
			}
		}
		if j < k {
			low = i
		}
		if k < i {
			high = j
		}
	}
	return s[k]
}
