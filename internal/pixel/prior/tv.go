package prior

import (
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/pixel/energy"
)

// TV returns isotropic total variation, Σ α·‖∇x‖, which keeps edges and flattens what lies between
// (Rudin, Osher and Fatemi, "Nonlinear total variation based noise removal algorithms", 1992).
func TV(alpha Weight) Norm {
	return Norm{Weight: alpha, d: vec.FirstDifferences, edge: firstEdge, derivative: tvDerivative}
}

// tvDerivative adds up the three factors that touch a pixel: its own, and those to its left and above.
func tvDerivative(s *sites, tile *energy.Tile, p box.Point, t float32) float32 {
	// Each row runs from the column before the pixel's to the one after.
	pos, vel := tile.Pos.At(p.Y, p.X-1), tile.Vel.At(p.Y, p.X-1)
	row := func(i int) (p, v *[3]float32) { return (*[3]float32)(pos.Row(i, 3)), (*[3]float32)(vel.Row(i, 3)) }
	p0, v0 := row(-1)
	p1, v1 := row(0)
	p2, v2 := row(1)
	across, down := (*[2]float32)(s.across[p.X-1:]), (*[2]float32)(s.down[p.Y-1:])
	here, left, above := p1[1]+t*v1[1], p1[0]+t*v1[0], p0[1]+t*v0[1]
	dx, dy := (p1[2]+t*v1[2]-here)*across[1], (p2[1]+t*v2[1]-here)*down[1]
	leftX, leftY := (here-left)*across[0], (p2[0]+t*v2[0]-left)*down[1]
	aboveX, aboveY := (p0[2]+t*v0[2]-above)*across[1], (here-above)*down[0]
	return leftX/length(leftX*leftX+leftY*leftY) + aboveY/length(aboveX*aboveX+aboveY*aboveY) - (dx+dy)/length(dx*dx+dy*dy)
}
