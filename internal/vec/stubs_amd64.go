//go:build !purego

package vec

// Each function holds an AVX-512 and an AVX2 body, and picks one by active.
// The generator in _asm reads the signatures from this file.

//go:noescape
func correlateAsm(dst, src view, size Size, taps *tap, count int)

//go:noescape
func combineAsm(dst view, src *float32, rows int, taps *tap, count int)

//go:noescape
func advanceAsm(dst, pos, vel, mask view, size Size, t float32)

//go:noescape
func projectAsm(dst, src, weight, other view, size Size) (product float32)

//go:noescape
func kickAsm(pos, vel, dir view, size Size, gain, t float32)

//go:noescape
func absorbAsm(pos, vel, dir, mask view, size Size, gain, t float32, rate, slope *float32)

//go:noescape
func drainAsm(spent *uint32, mass, force, jerk, sign *float32, n int, start, reach, span float32) (count int)

//go:noescape
func directionsAsm(across, down, pos, vel view, linkX, linkY, inside *float32, size Size, t, softness float32) (rate float32)

//go:noescape
func roughnessAsm(dst *float32, blocks int, vel view, linkX, linkY, inside *float32, size Size)

//go:noescape
func uniformsAsm(dst *float32, n int, state *Generator)

//go:noescape
func negLogAsm(s *float32, n int)

//go:noescape
func boxMullerAsm(exponential, uniform *float32, n int)

//go:noescape
func narrowAsm(dst *float32, src *float64, n int, offset, scale float64)

//go:noescape
func widenAsm(dst *float64, src *float32, n int, offset, scale float64)

//go:noescape
func transposeAsm(dst, src view, size Size)

//go:noescape
func blendAsm(dst, x, y, z *float32, n int, a, b, c float32)

//go:noescape
func dotAsm(x, y *float32, n int) (sum float32)

//go:noescape
func ascendAsm(outX, outY, inX, inY, u view, linkX, linkY *float32, size Size, step float32)

//go:noescape
func divergeAsm(dst, x, y, across, down view, size Size, a, b, c float32)

//go:noescape
func addOffsetsAsm(sum, squares, x, origin *float32, n int)
