package parallel

// PerWorker holds scratch space for each worker, made when the worker first needs it.
type PerWorker[T any] struct {
	items []*T
	build func() *T
}

// NewPerWorker returns room for the workers of s.
func NewPerWorker[T any](s *Scheduler, build func() *T) PerWorker[T] {
	return PerWorker[T]{make([]*T, s.workers), build}
}

// Of returns a worker's own item.
func (p PerWorker[T]) Of(worker int) *T {
	if p.items[worker] == nil {
		p.items[worker] = p.build()
	}
	return p.items[worker]
}

// Made yields the items that exist so far.
func (p PerWorker[T]) Made(yield func(*T) bool) {
	for _, item := range p.items {
		if item != nil && !yield(item) {
			return
		}
	}
}

// Chunk is the length of the pieces in which a vector is shared out. It does
// not depend on the workers, so neither do sums and random streams.
const Chunk = 4096

// Chunks returns the number of pieces in a vector of length n.
func Chunks(n int) int { return (n + Chunk - 1) / Chunk }

// ChunkOf returns the i-th piece of s.
func ChunkOf[T any](s []T, i int) []T { return s[i*Chunk : min(len(s), (i+1)*Chunk)] }
