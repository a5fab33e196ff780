package sensor

import (
	"image"
	"math"

	"gonum.org/v1/gonum/mat"
)

// Mosaic reports whether a picture's pixels alternate in a pattern of 2×2, as they do under a Bayer filter. No blurred
// picture does. Its highest frequencies have one sign throughout a part of one colour, and noise gives them either.
func Mosaic(observed *mat.Dense) bool {
	const (
		partSide   = 16
		partAgrees = 0.75 // five times what white noise gives the mean of a part's signs
		leastParts = 0.25 // as a share
		allAgree   = 0.25 // for a pattern that is fainter than the noise
		byChance   = 8    // over the root of the number of signs
	)
	y, level, alternating := pictureOf(observed), [3]float64{1, 2, 1}, [3]float64{-1, 2, -1}
	step := partSide * stepFor(image.Rectangle{Max: y.frame.Max.Div(partSide)}, 1000)
	for _, filter := range [][2][3]float64{{level, alternating}, {alternating, level}, {alternating, alternating}} {
		var parts, agreeing, all, count float64
		for corner := range lattice(image.Rectangle{Max: y.frame.Max.Sub(image.Pt(partSide, partSide))}, step) {
			signs := 0.0
			for p := range lattice(image.Rectangle{Max: image.Pt(partSide, partSide)}.Add(corner), 2) {
				var response, size float64
				for q := range lattice(image.Rect(0, 0, 3, 3), 1) {
					term := filter[0][q.Y] * filter[1][q.X] * y.at(p.Add(q))
					response, size = response+term, size+math.Abs(term)
				}
				if math.Abs(response) > leastContrast*size {
					signs += math.Copysign(1, response)
				}
			}
			if parts, all, count = parts+1, all+signs, count+partSide*partSide/4; math.Abs(signs) > partAgrees*partSide*partSide/4 {
				agreeing++
			}
		}
		if agreeing > leastParts*parts || math.Abs(all) > max(allAgree*count, byChance*math.Sqrt(count)) {
			return true
		}
	}
	return false
}

// leastContrast keeps the curvature of a picture without noise from counting as a pattern.
const leastContrast = 0.002
