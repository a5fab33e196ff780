package vec

// Urgency returns one over the time from t until the first of pos + t·vel falls to zero, or 0 if none falls.
func Urgency(pos, vel Patch, size Size, t float32) float32 {
	size = size.padded()
	if active == Generic {
		urgency, _, _ := MostUrgent(pos, vel, size, t)
		return urgency
	}
	return urgencyAsm(pos.view(size), vel.view(size), size, t)
}

// MostUrgent is Urgency in plain Go, with the place of that value.
func MostUrgent(pos, vel Patch, size Size, t float32) (urgency float32, row, col int) {
	for i := range size.Rows {
		p := pos.Row(i, size.Cols)
		for j, v := range vel.Row(i, size.Cols)[:len(p)] {
			if height := max(p[j]+t*v, leastMean); -v > urgency*height {
				urgency, row, col = -v/height, i, j
			}
		}
	}
	return urgency, row, col
}
