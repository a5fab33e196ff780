package vec

import "example.com/carom/internal/numeric/box"

// Urgency returns one over the time from t until the first of pos + t·vel falls to zero, or 0 if none falls.
func Urgency(pos, vel Patch, size box.Point, t float32) (urgency float32) {
	flat := padded(size)
	if active == Generic {
		urgency, _ = MostUrgent(pos, vel, box.Pt(flat.Cols, flat.Rows, size.Z), t)
		return urgency
	}
	for k := range size.Z {
		urgency = max(urgency, urgencyAsm(pos.Plane(k).view(flat), vel.Plane(k).view(flat), flat, t))
	}
	return urgency
}

// MostUrgent is Urgency in plain Go, with the place of that value.
func MostUrgent(pos, vel Patch, size box.Point, t float32) (urgency float32, place box.Point) {
	for row := range box.Sized(size).Rows {
		p := pos.Run(row, size.X)
		for j, v := range vel.Run(row, size.X)[:len(p)] {
			if height := max(p[j]+t*v, leastMean); -v > urgency*height {
				urgency, place = -v/height, box.Pt(j, row.Y, row.Z)
			}
		}
	}
	return urgency, place
}
