package parallel

import "context"

// Ranges shares the indices below n out in ranges of some length, for a pass that is too quick to need a context.
func (s *Scheduler) Ranges(n, length int, do func(from, to int)) {
	// No task fails, and the context never ends.
	_ = s.Run(context.Background(), (n+length-1)/length, func(_, i int) error {
		do(i*length, min(n, (i+1)*length))
		return nil
	})
}

// Pass is Ranges for the values of a flat array.
func (s *Scheduler) Pass(n int, do func(from, to int)) { s.Ranges(n, 4*Chunk, do) }

// Sum is Pass for parts of a sum, which it adds up in their order.
func (s *Scheduler) Sum(n int, part func(from, to int) float64) (sum float64) {
	parts := make([]float64, Chunks(n))
	s.Ranges(n, Chunk, func(from, to int) { parts[from/Chunk] = part(from, to) })
	for _, p := range parts {
		sum += p
	}
	return sum
}
