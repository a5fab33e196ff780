// Package vec holds the float32 kernels on the samplers' hot paths.
//
// Each kernel is an exported function that checks its bounds and then runs
// either generated assembly (AVX-512, AVX2 or NEON) or a plain Go twin, which
// is also its specification. The paths agree to rounding, not bit for bit. The
// purego build tag leaves the assembly out.
//
// Moving quantities are stored as a straight line: the value at time t is
// pos + t·vel, so that nothing needs updating between changes of velocity.
package vec

//go:generate go run -C _asm .
