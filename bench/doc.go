// Package bench holds the benchmarks of whole samplers:
//
//	go test -bench . ./bench
//
// An operation is one draw, after warm-up. The studies in the docs take longer, and run only with -studies.
package bench
