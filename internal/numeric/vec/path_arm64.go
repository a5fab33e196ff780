//go:build !purego

package vec

// Go itself needs NEON on arm64.
func vectorPaths() []Path { return []Path{NEON} }
