package imageio

import "math"

// A series is the values along a row or a column, with NaN where there is no number.
type series []float64

// valuesOf takes whichever decimal mark fits, since the table's is not yet known.
func valuesOf(cells []string) series {
	s := make(series, len(cells))
	for k, cell := range cells {
		x, ok := parseNumber(cell, ".")
		if !ok {
			x, ok = parseNumber(cell, ",")
		}
		if s[k] = x; !ok {
			s[k] = math.NaN()
		}
	}
	return s
}

func (s series) everyStep(holds func(step float64) bool) bool {
	for k := 1; k < len(s); k++ {
		if !holds(s[k] - s[k-1]) {
			return false
		}
	}
	return len(s) > 0 && !math.IsNaN(s[0])
}

// count reports whether the values go up by one. Fewer than three must start from 0 or 1.
func (s series) count() bool {
	return s.everyStep(func(step float64) bool { return step == 1 }) && (len(s) >= 3 || s[0] == 0 || s[0] == 1)
}

func (s series) areMonotone() bool {
	return s.everyStep(func(step float64) bool { return step*(s[1]-s[0]) > 0 })
}

// areEven reports whether three or more values rise or fall in equal steps, but for rounding.
func (s series) areEven() bool {
	if len(s) < 3 {
		return false
	}
	mean := (s[len(s)-1] - s[0]) / float64(len(s)-1)
	return s.everyStep(func(step float64) bool { return math.Abs(step-mean) < 0.02*math.Abs(mean) })
}
