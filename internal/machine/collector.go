package machine

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// PaceCollector keeps the garbage under 2 MiB, or a hundredth of the heap if that is more. A large heap is a few
// arrays without pointers, so collecting it early costs little. A small one would be collected all the time at that share.
func PaceCollector() {
	const leastRoom, leastPercent = 2 << 20, 1
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(max(leastPercent, int(100*leastRoom/max(leastRoom, live[0].Value.Uint64()))))
	runtime.AddCleanup(new([32]byte), func(struct{}) { PaceCollector() }, struct{}{}) // after the next collection
}
