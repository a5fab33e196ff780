package vec

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/carom/internal/numeric/box"
)

// A bench deals out random operands, and remembers them so that all of their
// memory, guards included, can be compared between paths.
type bench struct {
	*rand.Rand
	size    box.Point
	buffers [][]float32
}

func (b *bench) slice(n int) []float32 {
	const guard = 19
	s := make([]float32, n+2*guard)
	for i := range s {
		s[i] = float32(b.NormFloat64())
	}
	b.buffers = append(b.buffers, s)
	return s[guard:][:n:n]
}

func (b *bench) uniforms(n int) []float32 {
	s := b.slice(n)
	for i := range s {
		s[i] = min(belowOne, float32(math.Pow(1-b.Float64(), float64(1+i%5))))
	}
	return s
}

func (b *bench) bits(n int) []float32 {
	s := b.slice(n)
	for i := range s {
		s[i] = float32(min(1, b.IntN(5)))
	}
	return s
}

// patch has room for any rounding of the size, and for taps.
func (b *bench) patch() Patch {
	stride := max(padded(b.size).Cols, b.size.Y, 2*Line) + 5 + b.IntN(9)
	gap := stride * (max(b.size.Y, b.size.X) + 9)
	return NewPatch(b.slice(gap*(b.size.Z+2)), stride, gap)
}

func (b *bench) mask() Patch { return NewRamp(99).Mask(b.size.X) }

// inner has room on every side.
func (b *bench) inner() Patch { return b.patch().From(box.Pt(2, 2, 1)) }

func (b *bench) operator() *Operator {
	all := []*Operator{FirstDifferences, SecondDifferences, Identity}
	if b.size.Z > 1 {
		return all[b.IntN(len(all))].InVolume(1.7)
	}
	return all[b.IntN(len(all))]
}

func (b *bench) flow() Flow {
	stride := padded(b.size).Cols + 5 + b.IntN(9)
	gap := stride * (b.size.Y + 5)
	apart := gap * (b.size.Z + 2)
	return Flow{NewPatch(b.slice(mostComponents*apart), stride, gap).From(box.Pt(2, 2, 1)), apart}
}

// factors has some weights of zero.
func (b *bench) factors() *Factors {
	f := &Factors{b.size, b.bits(96), b.bits(96), b.bits(96), b.bits(96), NewOrientedWeights(b.size.Y+2, b.size.X), Form(b.IntN(int(forms)))}
	if f.Form == Even {
		f.Weight = Ones(96)
		return f
	}
	if b.size.Z > 1 {
		f.Weight, f.Form = b.photons().Counts, Weighted
		return f
	}
	if f.Form == Oriented {
		f.Across, f.Down = Ones(96).Rest(), Ones(96).Rest()
	}
	for at := range (b.size.Y + 2) * padded(b.size).Cols {
		weight := f.Weight.At(at%(b.size.Y+2), at/(b.size.Y+2))
		weight.Rest()[0] = float32(max(0, b.NormFloat64()+1))
		for k := range mostInPlane {
			weight.Edge(k).Rest()[0] = b.Float32() - 0.5
		}
	}
	return f
}

// photons has means well above zero, and some counts of zero.
func (b *bench) photons() *Photons {
	p := &Photons{b.patch(), b.patch(), b.patch(), b.mask(), b.size, 0.7}
	for i, x := range p.Pos.Rest() {
		p.Pos.Rest()[i] = 2 + Abs(x)
	}
	for i := range p.Counts.Rest() {
		p.Counts.Rest()[i] = float32(b.IntN(4))
	}
	return p
}

func (b *bench) taps(n, stride int) *Taps {
	var taps Taps
	for range n {
		taps.Add(b.IntN(4)*stride+b.IntN(5), b.NormFloat64())
	}
	return &taps
}

func (b *bench) keep(results ...float32) { b.buffers = append(b.buffers, results) }

var kernelCalls = map[string]func(b *bench){
	"Correlate": func(b *bench) {
		src := b.patch()
		Correlate(b.patch(), src, b.size.Y, b.size.X, b.taps(1+b.IntN(9), src.Stride()))
	},
	"Butterflies": func(b *bench) {
		radix, part := 2+b.IntN(4), 1+b.IntN(3)
		step := NewButterflies(radix, radix*part)
		step.Apply(b.slice(b.size.Y*radix*part*Line), b.size.Y, Direction(b.IntN(2)))
	},
	"MultiplyLines": func(b *bench) {
		MultiplyLines(b.slice(b.size.Y*Line), b.slice(b.size.Y*Line), Direction(b.IntN(2)))
	},
	"Separate": func(b *bench) {
		var m Mirrors
		for range b.size.Y {
			m.Add(b.IntN(9), b.IntN(9))
		}
		m.Separate(b.slice(9*Line), b.slice(2*b.size.Y*Line), Direction(b.IntN(2)))
	},
	"CopyLines": func(b *bench) { CopyLines(b.patch(), b.patch(), b.size.Y) },
	"Sums.Add": func(b *bench) {
		n := b.size.X * b.size.Y
		var wide [7][]float64
		for k := range wide {
			wide[k] = make([]float64, n)
			widenGo(wide[k], b.slice(n), 0, 1)
		}
		Sums{wide[0], wide[1], wide[2], wide[3], wide[4]}.Add(b.slice(n), wide[5], wide[6])
		for _, s := range wide {
			narrowGo(b.slice(n), s, 0, 1)
		}
	},
	"Bin": func(b *bench) {
		n := b.size.X * b.size.Y
		x := b.slice(n)
		x[0], x[n/2] = 1e30, -1e30
		Bin(x, b.slice(n), b.slice(n), 32+b.IntN(480))
	},
	"Advance": func(b *bench) { Advance(b.patch(), b.patch(), b.patch(), b.mask(), b.size, 0.7) },
	"Project": func(b *bench) { b.keep(Project(b.patch(), b.patch(), b.patch(), b.mask(), b.size)) },
	"Kick":    func(b *bench) { Kick(b.patch(), b.patch(), b.patch(), b.size, -1.3, 0.7) },
	"Absorb": func(b *bench) {
		Absorb(b.patch(), b.patch(), b.patch(), b.patch(), b.size.Y, b.size.X, -0.3, 0.7, b.slice(96), b.slice(96))
	},
	"Drain": func(b *bench) {
		n := Lanes * b.size.Y
		spent := Drain(make([]uint32, n), b.slice(n), &Pushes{b.slice(n), b.slice(n), b.slice(n)},
			Window{Start: 0.7, Reach: 0.4, Span: 0.2})
		b.keep(float32(len(spent)))
		for _, i := range spent {
			b.keep(float32(i))
		}
	},
	"Directions": func(b *bench) {
		b.keep(b.operator().Directions(b.flow(), b.inner(), b.inner(), b.factors(), 0.5, 1e-3))
	},
	"PhotonRate": func(b *bench) {
		r := b.photons().Rate(0.1)
		b.keep(r.Rate, r.Curvature, r.Quartic, r.Gross)
	},
	"PhotonForce": func(b *bench) { b.photons().Force(b.patch(), 0.1) },
	"Urgency":     func(b *bench) { b.keep(Urgency(b.photons().Pos, b.patch(), b.size, 0.1)) },
	"Ascend":      func(b *bench) { b.operator().Ascend(b.flow(), b.inner(), b.factors(), 0.6, 0.4) },
	"Apply":       func(b *bench) { b.operator().Apply(b.flow(), b.inner(), b.factors()) },
	"Slopes":      func(b *bench) { b.operator().Slopes(b.flow(), b.inner(), b.factors(), 1e-3) },
	"Diverge": func(b *bench) {
		b.operator().Diverge(b.patch(), b.size, 0.3, b.patch(), -2, b.patch(), 0.7, b.flow())
	},
	"Reassess": func(b *bench) {
		b.operator().Reassess(b.patch(), b.inner(), b.inner(), b.factors(), 0.5, float32(b.IntN(2)), b.slice(96))
	},
	"Uniforms": func(b *bench) {
		var g Generator
		for i := range 4 * Lanes {
			g[i%4][i/4] = b.Uint32()
		}
		Uniforms(b.slice(Lanes*b.size.Y), &g)
		Uniforms(b.slice(Lanes), &g)
	},
	"NegLog":    func(b *bench) { NegLog(b.uniforms(Lanes * b.size.Y)) },
	"BoxMuller": func(b *bench) { BoxMuller(b.uniforms(Lanes*b.size.Y), b.uniforms(Lanes*b.size.Y)) },
	"NarrowAndWiden": func(b *bench) {
		wide := make([]float64, b.size.X)
		Widen(wide, b.slice(len(wide)), 3e4, 0.3)
		Narrow(b.slice(len(wide)), wide, 3e4+1, 1.7)
	},
	"Blend": func(b *bench) {
		n := b.size.X
		Blend(b.slice(n), 0.3, b.slice(n), -2, b.slice(n), 1.1, b.slice(n))
	},
	"Product":    func(b *bench) { Product(b.slice(b.size.X), b.slice(b.size.X), b.slice(b.size.X)) },
	"Reciprocal": func(b *bench) { Reciprocal(b.slice(b.size.X)) },
	"Recur": func(b *bench) {
		n := b.size.X
		Recur(b.slice(n), 0.3, b.slice(n), -2, b.slice(n), 1.1, b.slice(n), b.slice(n))
	},
	"Leap": func(b *bench) { Leap(b.slice(b.size.X), b.slice(96), b.slice(96), b.slice(96), 0.3, 0.2) },
	"PlanarLeap": func(b *bench) {
		Planar{b.slice(96), b.slice(96), b.slice(96), b.slice(96)}.Leap(b.slice(b.size.X), b.slice(96), b.slice(96), 0.3, 0.2)
	},
	"AddOffsets": func(b *bench) {
		AddOffsets(b.slice(b.size.X), b.slice(b.size.X), b.slice(b.size.X), b.slice(b.size.X))
	},
	"Dot":       func(b *bench) { b.keep(Dot(b.slice(b.size.X), b.slice(b.size.X))) },
	"Transpose": func(b *bench) { Transpose(b.patch(), b.patch(), b.size.Y, b.size.X) },
}

func outcome(path Path, seed uint64, call func(*bench)) (values []float32, terms int) {
	defer Use(path)()
	b := &bench{Rand: rand.New(rand.NewPCG(seed, 1))}
	b.size = box.Pt(1+b.IntN(70), 1+b.IntN(21), max(1, b.IntN(4)))
	call(b)
	return slices.Concat(b.buffers...), b.size.Z * b.size.Y * padded(b.size).Cols
}

func TestKernelsMatchTheirTwins(t *testing.T) {
	if len(Paths()) == 1 {
		t.Skip("no vector path here")
	}
	for name, call := range kernelCalls {
		for _, path := range Paths()[1:] {
			t.Run(name+"/"+path.String(), func(t *testing.T) {
				for seed := range uint64(60) {
					want, terms := outcome(Generic, seed, call)
					got, _ := outcome(path, seed, call)
					for i, w := range want {
						// Sums are taken in another order, so rounding grows with their length.
						tolerance := 1e-6 * math.Sqrt(float64(terms)) * (1 + math.Abs(float64(w)))
						if name == "Reassess" { // its own test is stricter
							tolerance += 4 * roughness * (math.Sqrt(float64(terms)) + math.Abs(float64(w)))
						}
						if !(math.Abs(float64(got[i]-w)) <= tolerance) {
							t.Fatalf("seed %d: value %d is %g, want %g", seed, i, got[i], w)
						}
					}
				}
			})
		}
	}
}

func TestNegLogIsAccurateAtBothEnds(t *testing.T) {
	u := []float32{
		0x1p-31, 1e-7, 1e-3, 0.25, 0.5, 0.7071, 0.70711, 0.75, 0.9, 0.99, 0.999, 0.9999, 1 - 0x1p-20,
		1 - 0x1p-23, belowOne, 0.3,
	}
	for _, path := range Paths() {
		restore := Use(path)
		e := slices.Clone(u)
		NegLog(e)
		restore()
		for i := range u {
			if ratio := float64(e[i]) / -math.Log(float64(u[i])); math.Abs(ratio-1) > 3e-7 {
				t.Errorf("%v: −log %g is off by a factor of %.8f", path, u[i], ratio)
			}
		}
	}
}

func TestKernelsRefuseShortPatches(t *testing.T) {
	for _, path := range Paths() {
		t.Run(path.String(), func(t *testing.T) {
			defer Use(path)()
			defer func() {
				if recover() == nil {
					t.Error("a kernel ran past the end of its patch")
				}
			}()
			whole, short := NewPatch(make([]float32, 32), 16, 0), NewPatch(make([]float32, 31), 16, 0)
			Kick(whole, short, whole, box.Pt(1, 2, 1), 1, 1)
		})
	}
}

func TestReassessBoundsTheRateClosely(t *testing.T) {
	for _, path := range Paths() {
		restore := Use(path)
		for seed := range uint64(300) {
			b := &bench{Rand: rand.New(rand.NewPCG(seed, 1)), size: box.Pt(1+int(seed%41), 1+int(seed%13), 1+int(seed%2))}
			o, ahead, pos, vel, f, sums := b.operator(), b.patch(), b.inner(), b.inner(), b.factors(), make([]float32, 96)
			f.Inside = b.mask().Rest()
			o.Reassess(ahead, pos, vel, f, 0.5, 0, sums)
			var gross float32
			for p := range box.Sized(b.size).Points {
				gross += Abs(*ahead.Cell(p))
			}
			if excess := sums[b.size.X-1] - o.Directions(b.flow(), pos, vel, f, 0.5, tiny); !(excess >= -1e-6 && excess <= 2*roughness*gross+1e-6) {
				t.Errorf("%v, seed %d: the bound is above the rate by %g, and the rates' sizes sum to %g", path, seed, excess, gross)
			}
		}
		restore()
	}
}
