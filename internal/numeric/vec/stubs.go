//go:build (amd64 || arm64) && !purego

package vec

// On amd64 each function holds an AVX-512 and an AVX2 body, and picks one by active.
// The generator in _asm reads the signatures from this file.

//go:noescape
func correlateAsm(dst, src view, size extent, taps *tap, count int)

//go:noescape
func butterfliesAsm(kernel int, lines *float32, apart, groups int, twiddles *float32)

//go:noescape
func multiplyLinesAsm(kernel int, lines, gains *float32, n int)

//go:noescape
func separateAsm(kernel int, lines, halves *float32, mirrors *int32, n int)

//go:noescape
func copyLinesAsm(dst, src view, n int)

//go:noescape
func advanceAsm(dst, pos, vel, mask view, size extent, t float32)

//go:noescape
func projectAsm(dst, src, weight, other view, size extent) (product float32)

//go:noescape
func kickAsm(pos, vel, dir view, size extent, gain, t float32)

//go:noescape
func absorbAsm(pos, vel, dir, mask view, size extent, gain, t float32, rate, slope *float32)

//go:noescape
func drainAsm(spent *uint32, mass, force, jerk, sign *float32, n int, start, reach, span float32) (count int)

//go:noescape
func directionsAsm(
	kernel int, flow view, gap int, pos, vel deepView, weight view, links links, inside *float32, size extent, t, softness float32,
) (rate float32)

//go:noescape
func reassessAsm(kernel int, ahead view, pos, vel deepView, weight view, links links, size extent, t, keep float32, changes *float32)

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
func transposeAsm(dst, src view, size extent)

//go:noescape
func blendAsm(dst, x, y, z *float32, n int, a, b, c float32)

//go:noescape
func productAsm(dst, x, y *float32, n int)

//go:noescape
func reciprocalAsm(x *float32, n int, least float32)

//go:noescape
func dotAsm(x, y *float32, n int) (sum float32)

//go:noescape
func addScaled64Asm(dst, x *float64, n int, by float64)

//go:noescape
func dot64Asm(sums, x, y *float64, n int)

//go:noescape
func exp64Asm(dst, x, constants *float64, n int)

//go:noescape
func ascendAsm(kernel int, flow view, gap int, u deepView, weight view, links links, size extent, keep, step float32)

//go:noescape
func slopesAsm(kernel int, flow view, gap int, u deepView, weight view, links links, size extent, softness float32)

//go:noescape
func applyAsm(kernel int, flow view, gap int, u deepView, weight view, links links, size extent)

//go:noescape
func divergeAsm(kernel int, dst, x, y view, flow deepView, gap int, size extent, a, b, c, stretch float32)

//go:noescape
func addOffsetsAsm(sum, squares, x, origin *float32, n int)

//go:noescape
func recurAsm(older, x, y, w, z *float32, n int, a, b, c float32)

//go:noescape
func photonRateAsm(pos, vel, counts, mask view, size extent, t, exposure float32) (rate, curvature, quartic, gross float32)

//go:noescape
func photonForceAsm(dst, pos, vel, counts, mask view, size extent, t, exposure float32)

//go:noescape
func urgencyAsm(pos, vel view, size extent, t float32) (urgency float32)

//go:noescape
func leapAsm(x, p, gradient, speed *float32, n int, kick, drift float32)

//go:noescape
func planarLeapAsm(x, a, b, p, q, gradient, scale *float32, n int, kick, drift float32)

//go:noescape
func tallyAsm(offsets *float32, values, controls, origin, x, xx, m, xm *float64, n int)

//go:noescape
func binAsm(x, centre, perUnit *float32, n int, half, last float32)
