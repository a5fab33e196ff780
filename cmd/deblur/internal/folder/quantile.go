package folder

import (
	"math"

	"example.com/carom/imageio"
)

// A sample holds the values of evenly spaced pixels, unless they are missing. Their order means nothing.
type sample []float64

func sampleOf(m *imageio.Image) sample {
	const mostPixels = 1 << 16
	rows, cols := m.Dims()
	step := rows*cols/mostPixels | 1
	s := make(sample, 0, len(m.Channels)*(rows*cols/step+1))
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

func (s sample) quantile(share float64) float64 { return s.ranked(int(share * float64(len(s)))) }

// ranked returns the value that sorting would put at an index, by Hoare's selection.
func (s sample) ranked(k int) float64 {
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
