package precondition

import (
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
)

// Start returns the first guess at the mean: the energy's own, or else the observations, smoothed and lifted off any walls.
func Start(f *energy.Field) []float32 {
	if f.Start != nil {
		x, shift := make([]float32, len(f.Start)), f.Level()-f.Centre
		for at, value := range f.Start {
			if x[at] = float32((float64(value) + shift) / f.Unit); f.Positive {
				x[at] = max(x[at], 1e-6)
			}
		}
		return x
	}
	x := filled(f)
	if f.Positive {
		wide := make([]float64, len(x))
		vec.Widen(wide, x, 0, 1)
		f.Smooth(wide, 1)
		for at, value := range wide {
			x[at] = float32(max(0, value) + 0.3)
		}
	}
	return x
}

// filled averages the observations by their precisions. Where one is missing, it counts only if all are.
func filled(f *energy.Field) []float32 {
	const missing = 1e-6
	all := f.Outline().Observations
	if len(all) == 1 {
		return all[0].Filled(f.Scale)
	}
	x, totals := make([]float32, f.Pixels()), make([]float64, f.Pixels())
	for _, y := range all {
		for at, value := range y.Filled(f.Scale) {
			weight := y.Precision * max(missing, float64(y.Seen[at]))
			totals[at] += weight
			x[at] += float32(weight/totals[at]) * (value - x[at])
		}
	}
	return x
}
