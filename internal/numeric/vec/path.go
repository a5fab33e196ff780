package vec

import "slices"

// A Path is one implementation of all the kernels.
type Path uint8

// The assembly compares active with these values.
const (
	Generic Path = iota
	AVX2
	AVX512
	NEON
)

func (p Path) String() string { return [...]string{"generic", "avx2", "avx512", "neon"}[p] }

var active = slices.Max(Paths())

// Active returns the path in use.
func Active() Path { return active }

// Paths returns the paths that this machine can run, slowest first.
func Paths() []Path { return append([]Path{Generic}, vectorPaths()...) }

// Use switches to one of Paths until restore is called. It is for tests and
// benchmarks, and no kernel may be running meanwhile.
func Use(p Path) (restore func()) {
	previous := active
	active = p
	return func() { active = previous }
}

// vectorPart returns how many of n values the assembly takes, in steps of a power
// of two. The twin takes the rest.
func vectorPart(n, step int) int {
	if active == Generic {
		return 0
	}
	return n &^ (step - 1)
}
