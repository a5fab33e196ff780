package vec

import (
	"image"
	"math"
)

// Links says which forward differences count. Each value is 1 or 0.
type Links struct {
	Across []float32 // by column: the difference to the next column exists
	Down   []float32 // by row: the difference to the next row exists
	Inside []float32 // by column: the column is wanted at all
}

// A Pair is the two parts of a field of vectors.
type Pair struct{ Across, Down Patch }

// Corner returns the pair at the top left of r.
func (p Pair) Corner(r image.Rectangle) Pair { return Pair{p.Across.Corner(r), p.Down.Corner(r)} }

// Directions sets dst to d/√(|d|² + softness), where d is the pair of
// forward differences of pos + t·vel. It returns the inner product with the
// differences of vel: with a negligible softness, the rate of change of the
// total variation. The softness is positive.
func Directions(dst Pair, pos, vel Patch, links *Links, size Size, t, softness float32) float32 {
	size = size.padded()
	if active == Generic {
		return directionsGo(dst, pos, vel, links, size, t, softness)
	}
	read := Size{size.Rows + 1, size.Cols + 1}
	return directionsAsm(dst.Across.view(size), dst.Down.view(size), pos.view(read), vel.view(read),
		first(links.Across, size.Cols), first(links.Down, size.Rows), first(links.Inside, size.Cols), size, t, softness)
}

func directionsGo(dst Pair, pos, vel Patch, links *Links, size Size, t, softness float32) (rate float32) {
	for i := range size.Rows {
		p, pBelow := pos.Row(i, size.Cols+1), pos.Row(i+1, size.Cols)
		v, vBelow := vel.Row(i, size.Cols+1), vel.Row(i+1, size.Cols)
		outX, outY := dst.Across.Row(i, size.Cols), dst.Down.Row(i, size.Cols)
		for j := range outX {
			vx, vy := v[j+1]-v[j], vBelow[j]-v[j]
			dx, dy := (p[j+1]-p[j]+t*vx)*links.Across[j], (pBelow[j]-p[j]+t*vy)*links.Down[i]
			scale := links.Inside[j] / float32(math.Sqrt(float64(dx*dx+dy*dy+softness)))
			outX[j], outY[j] = dx*scale, dy*scale
			rate += outX[j]*vx + outY[j]*vy
		}
	}
	return rate
}

// RoughnessError is the largest relative error of Roughness.
const RoughnessError = 5e-4

// Roughness sets each value of dst to the total variation of vel over one block. The
// blocks have the given size and lie one below the other.
func Roughness(dst []float32, vel Patch, links *Links, size Size) {
	size = size.padded()
	if active == Generic {
		roughnessGo(dst, vel, links, size)
		return
	}
	rows := len(dst) * size.Rows
	roughnessAsm(&dst[0], len(dst), vel.view(Size{rows + 1, size.Cols + 1}),
		first(links.Across, size.Cols), first(links.Down, rows), first(links.Inside, size.Cols), size)
}

func roughnessGo(dst []float32, vel Patch, links *Links, size Size) {
	for block := range dst {
		var sum float32
		for i := block * size.Rows; i < (block+1)*size.Rows; i++ {
			v, below := vel.Row(i, size.Cols+1), vel.Row(i+1, size.Cols)
			for j := range below {
				dx, dy := (v[j+1]-v[j])*links.Across[j], (below[j]-v[j])*links.Down[i]
				sum += float32(math.Sqrt(float64(dx*dx+dy*dy))) * links.Inside[j]
			}
		}
		dst[block] = sum
	}
}

// Ascend sets dst to src + step·(the differences of u), with each vector
// shortened to a length of at most 1. It ignores links.Inside.
func Ascend(dst, src Pair, u Patch, links *Links, size Size, step float32) {
	size = size.padded()
	if active == Generic {
		ascendGo(dst, src, u, links, size, step)
		return
	}
	ascendAsm(dst.Across.view(size), dst.Down.view(size), src.Across.view(size), src.Down.view(size),
		u.view(Size{size.Rows + 1, size.Cols + 1}), first(links.Across, size.Cols), first(links.Down, size.Rows), size, step)
}

func ascendGo(dst, src Pair, u Patch, links *Links, size Size, step float32) {
	for i := range size.Rows {
		here, below := u.Row(i, size.Cols+1), u.Row(i+1, size.Cols)
		inX, inY := src.Across.Row(i, size.Cols), src.Down.Row(i, size.Cols)
		outX, outY := dst.Across.Row(i, size.Cols), dst.Down.Row(i, size.Cols)
		for j := range below {
			x := inX[j] + step*links.Across[j]*(here[j+1]-here[j])
			y := inY[j] + step*links.Down[i]*(below[j]-here[j])
			scale := 1 / float32(math.Sqrt(float64(max(1, x*x+y*y))))
			outX[j], outY[j] = x*scale, y*scale
		}
	}
}

// Diverge sets dst to a·x + b·y + c·Dᵀp, where D takes the forward differences. It
// reads p from the row above and the column to the left too.
func Diverge(dst Patch, size Size, a float32, x Patch, b float32, y Patch, c float32, p Pair) {
	size = size.padded()
	if active == Generic {
		divergeGo(dst, size, a, x, b, y, c, p)
		return
	}
	divergeAsm(dst.view(size), x.view(size), y.view(size),
		p.Across.At(0, -1).view(Size{size.Rows, size.Cols + 1}),
		p.Down.At(-1, 0).view(Size{size.Rows + 1, size.Cols}), size, a, b, c)
}

func divergeGo(dst Patch, size Size, a float32, x Patch, b float32, y Patch, c float32, p Pair) {
	for i := range size.Rows {
		out, xs, ys := dst.Row(i, size.Cols), x.Row(i, size.Cols), y.Row(i, size.Cols)
		across := p.Across.At(0, -1).Row(i, size.Cols+1)
		above := p.Down.Row(i-1, size.Cols)
		down := p.Down.Row(i, size.Cols)
		for j := range out {
			out[j] = a*xs[j] + b*ys[j] + c*(across[j]-across[j+1]+above[j]-down[j])
		}
	}
}
