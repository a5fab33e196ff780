// Package bench holds the benchmarks of whole samplers:
//
//	go test -bench . ./bench
//
// An operation is one draw, after warm-up. docs/performance.md has the figures.
package bench
