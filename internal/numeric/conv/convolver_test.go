package conv

import (
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/parallel"
)

func point(t *rapid.T, label string, from, to box.Point) box.Point {
	draw := func(axis string, from, to int) int { return rapid.IntRange(from, to).Draw(t, label+axis) }
	return box.Pt(draw(".X", from.X, to.X), draw(".Y", from.Y, to.Y), draw(".Z", from.Z, to.Z))
}

var one = box.Cube(1)

// rankOne returns a separable stencil with some zeros.
func rankOne(t *rapid.T, rng *rand.Rand) Stencil {
	s := Stencil{Size: point(t, "size", one, box.Pt(20, 9, 4))}
	s.Anchor = point(t, "anchor", box.Point{}, s.Size.Span())
	line := func(n int) []float64 {
		weights, kept := make([]float64, n), rng.IntN(n)
		for k := range weights {
			if k == kept || rng.IntN(3) > 0 {
				weights[k] = rng.NormFloat64()
			}
		}
		return weights
	}
	across, down, deep := line(s.Size.X), line(s.Size.Y), line(s.Size.Z)
	for p := range box.Sized(s.Size).Points {
		s.Weights = append(s.Weights, across[p.X]*down[p.Y]*deep[p.Z])
	}
	return s
}

// fill gives a convolver a random input.
func fill(c *Convolver, in box.Box, rng *rand.Rand) map[box.Point]float64 {
	values, patch := map[box.Point]float64{}, c.Input(in).Covering(in)
	for p := range in.Points {
		*patch.Cell(p) = float32(rng.NormFloat64())
		values[p] = float64(*patch.Cell(p))
	}
	return values
}

func check(t *rapid.T, c *Convolver, s Stencil, out box.Box, input func(box.Point) float64) {
	from := point(t, "from", out.Min(), out.Max().Span())
	out = box.Between(from, point(t, "to", from.Add(one), out.Max()))
	result := c.Output(out).Covering(out)
	for p := range out.Points {
		want := 0.0
		for k, w := range s.Weights {
			if w != 0 {
				want += w * input(p.Sub(s.Anchor).Add(s.Size.Place(k)))
			}
		}
		if got := float64(*result.Cell(p)); !(math.Abs(got-want) < 2e-4) {
			t.Fatalf("output %v is %g, want %g", p, got, want)
		}
	}
}

func TestEveryMethodAppliesTheStencil(t *testing.T) {
	for name, build := range map[string]builder{"direct": newDirect, "separable": newSeparable, "transform": newTransform} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
			s, mode, least := rankOne(t, rng), rapid.SampledFrom([]Mode{Full, Valid}).Draw(t, "mode"), one
			if name != "separable" {
				s.Weights[rng.IntN(len(s.Weights))]++
			}
			if mode == Valid {
				least.X, least.Y = s.Size.X, s.Size.Y
			}
			most := point(t, "most", least, box.Pt(50, 20, 5))
			c := newConvolver(NewBuffer(most, s.Size.Span()), s, mode, build)
			for range 4 { // earlier inputs must leave no trace
				in := box.At(box.Pt(-7, 3, 2), point(t, "input", least, most))
				values, out := fill(c, in, rng), s.Reaches(in)
				if span := s.Size.Span(); mode == Valid {
					out = out.Grow(box.Pt(-span.X, -span.Y, 0))
				}
				check(t, c, s, out, func(p box.Point) float64 { return values[p] })
			}
		}))
	}
}

func TestAWholeImageIsBlurredOnItsTorus(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		s, image := rankOne(t, rng), box.Sized(point(t, "image", one, box.Pt(30, 20, 5)))
		torus, in := point(t, "torus", image.Max(), image.Max().Add(one)), image.Grow(point(t, "margin", box.Point{}, one))
		c := Whole(NewBuffer(in.Size(), box.Point{}), s, image.Max(), NewFilter(s, torus, parallel.NewScheduler(2)))
		values := fill(c, in, rng)
		check(t, c, s, image, func(p box.Point) float64 {
			if p = p.Mod(torus); p.In(image) {
				return values[p]
			}
			return 0
		})
	})
}

func TestANearlySeparableStencilIsNotSeparated(t *testing.T) {
	s := Stencil{Weights: []float64{1, 2, 2, 4.0001}, Size: box.Pt(2, 2, 1)}
	if _, down, _ := s.separate(); down != nil {
		t.Errorf("separated into %v", down)
	}
}
