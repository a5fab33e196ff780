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
func directionsAsm(
	kernel int, flow view, gap int, pos, vel, weight view, linkX, linkY, inside *float32, size Size, t, softness float32,
) (rate float32)

//go:noescape
func roughRateAsm(kernel int, pos, vel, weight view, linkX, linkY, inside *float32, size Size, t float32) (rate float32)

//go:noescape
func roughnessAsm(kernel int, dst *float32, blocks int, vel, weight view, linkX, linkY, inside *float32, size Size)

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
func ascendAsm(kernel int, flow view, gap int, u, weight view, linkX, linkY *float32, size Size, keep, step float32)

//go:noescape
func applyAsm(kernel int, flow view, gap int, u, weight view, linkX, linkY *float32, size Size)

//go:noescape
func divergeAsm(kernel int, dst, x, y, flow view, gap int, size Size, a, b, c float32)

//go:noescape
func addOffsetsAsm(sum, squares, x, origin *float32, n int)

//go:noescape
func recurAsm(older, x, y, w, z *float32, n int, a, b, c float32)

//go:noescape
func photonRateAsm(pos, vel, counts, mask view, size Size, t, exposure float32) (rate, curvature, quartic, gross float32)

//go:noescape
func photonForceAsm(dst, pos, vel, counts, mask view, size Size, t, exposure float32)

//go:noescape
func urgencyAsm(pos, vel view, size Size, t float32) (urgency float32)
