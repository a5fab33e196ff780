package conv

import (
	"image"
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"
)

func point(t *rapid.T, label string, from, to image.Point) image.Point {
	return image.Pt(rapid.IntRange(from.X, to.X).Draw(t, label+".X"), rapid.IntRange(from.Y, to.Y).Draw(t, label+".Y"))
}

var one = image.Pt(1, 1)

// rankOne returns a separable stencil with some zeros.
func rankOne(t *rapid.T, rng *rand.Rand) Stencil {
	s := Stencil{Size: point(t, "size", one, image.Pt(20, 9))}
	s.Anchor = point(t, "anchor", image.Point{}, s.Size.Sub(one))
	across := make([]float64, s.Size.X)
	for b := range across {
		across[b] = rng.NormFloat64()
	}
	kept := rng.IntN(s.Size.Y)
	for a := range s.Size.Y {
		factor := rng.NormFloat64()
		if a != kept && rng.IntN(2) == 0 {
			factor = 0
		}
		for _, w := range across {
			s.Weights = append(s.Weights, factor*w)
		}
	}
	return s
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
				least = s.Size
			}
			most := point(t, "most", least, image.Pt(50, 20))
			c := newConvolver(NewBuffer(most, s.Size.Sub(one)), s, mode, build)
			for range 4 { // earlier inputs must leave no trace
				in := image.Rectangle{Max: point(t, "input", least, most)}.Add(image.Pt(-7, 3))
				values, patch := map[image.Point]float64{}, c.Input(in)
				for i := range in.Dy() {
					for j := range in.Dx() {
						x := float32(rng.NormFloat64())
						patch.Row(i, in.Dx())[j], values[in.Min.Add(image.Pt(j, i))] = x, float64(x)
					}
				}
				out := s.Reaches(in)
				if mode == Valid {
					out = image.Rectangle{Min: in.Min.Add(s.Anchor), Max: in.Max.Sub(s.Trail())}
				}
				out.Min = point(t, "from", out.Min, out.Max.Sub(one))
				out.Max = point(t, "to", out.Min.Add(one), out.Max)
				result := c.Output(out)
				for i := range out.Dy() {
					for j, got := range result.Row(i, out.Dx()) {
						want := 0.0
						for k, w := range s.Weights {
							want += w * values[out.Min.Sub(s.Anchor).Add(image.Pt(j+k%s.Size.X, i+k/s.Size.X))]
						}
						if !(math.Abs(float64(got)-want) < 1e-4) {
							t.Fatalf("output (%d, %d) is %g, want %g", i, j, got, want)
						}
					}
				}
			}
		}))
	}
}

func TestANearlySeparableStencilIsNotSeparated(t *testing.T) {
	s := Stencil{Weights: []float64{1, 2, 2, 4.0001}, Size: image.Pt(2, 2)}
	if down, _ := s.Separate(); down != nil {
		t.Errorf("separated into %v", down)
	}
}
