package factorgraph

import (
	"context"
	"math"
	"slices"

	"example.com/carom/internal/codec"
	"example.com/carom/internal/engine"
)

const (
	firstWindow, lastWindow = 8, 512
	// stiffest caps a speed at a multiple of its variable's reach. Events grow with
	// that ratio, and in an improper posterior it would grow without end.
	stiffest = 1000
)

// speeds learns each variable's standard deviation, in windows of epochs that double.
type speeds struct {
	speed, reach []float64
	tuned        bool

	window, filled       int
	origin, sum, squares []float64
}

func newSpeeds(ctx context.Context, env engine.Env, p *point) (*speeds, error) {
	n := len(p.x)
	s := &speeds{
		reach: slices.Repeat([]float64{1}, n), window: firstWindow,
		origin: make([]float64, n), sum: make([]float64, n), squares: make([]float64, n),
	}
	err := p.measureReach(ctx, s.reach, func() bool { return env.Resuming || env.Late() })
	s.speed = slices.Clone(s.reach)
	return s, err
}

// learn takes the draw of an epoch that ended at p.
func (s *speeds) learn(ctx context.Context, p *point, draw engine.Draw) error {
	if s.tuned {
		return nil
	}
	if s.filled == 0 {
		copy(s.origin, draw.PathMean)
		clear(s.sum)
		clear(s.squares)
	}
	for i, mean := range draw.PathMean {
		offset := mean - s.origin[i]
		s.sum[i] += offset
		s.squares[i] += offset*offset + draw.PathVariance[i]
	}
	s.filled++
	if s.filled < s.window {
		return nil
	}
	if err := p.measureReach(ctx, s.reach, func() bool { return false }); err != nil {
		return err
	}
	s.retune()
	return nil
}

func (s *speeds) retune() {
	var squares, largest float64 // of the changes in the speeds' logarithms
	for i, old := range s.speed {
		mean := s.sum[i] / float64(s.window)
		if variance := s.squares[i]/float64(s.window) - mean*mean; variance > 0 {
			s.speed[i] = min(math.Sqrt(variance), stiffest*s.reach[i])
		}
		change := math.Abs(math.Log(s.speed[i] / old))
		squares, largest = squares+change*change, max(largest, change)
	}
	steady := math.Sqrt(squares/float64(len(s.speed))) < 0.3 && largest < 2
	s.tuned = s.window >= lastWindow || s.window > firstWindow && steady
	s.window, s.filled = 2*s.window, 0
}

func (s *speeds) sync(c *codec.Codec) {
	c.Bool(&s.tuned)
	codec.Natural(c, &s.window, &s.filled)
	for _, values := range [][]float64{s.speed, s.reach, s.origin, s.sum, s.squares} {
		c.Floats(values)
	}
}

// epoch is long enough for each variable to meet an event or two.
func (s *speeds) epoch() float64 {
	stiffness := 0.0
	for i, speed := range s.speed {
		stiffness += speed / s.reach[i] / float64(len(s.speed))
	}
	return max(0.5, min(4, 4/stiffness))
}
