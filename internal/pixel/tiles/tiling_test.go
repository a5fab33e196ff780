package tiles_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"example.com/carom/blur"
	"example.com/carom/imaging"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/parallel"
	"example.com/carom/internal/pixel/tiles"
	"example.com/carom/internal/testkit"
)

func tiling(t *testing.T, p imaging.Problem, layout engine.Layout) *tiles.Tiling {
	env := engine.Env{Scheduler: parallel.NewScheduler(1)}
	return testkit.Must(testkit.Must(imaging.New(p)).Tiling(t.Context(), env, layout)).(*tiles.Tiling)
}

func TestCutsKeepTilesApartAndMoveEveryPixel(outer *testing.T) {
	rapid.Check(outer, func(t *rapid.T) {
		size := func(label string, most int) int { return rapid.IntRange(1, most).Draw(t, label) }
		depth, height, width := size("depth", 3), size("height", 4), size("width", 4)
		boundary := rapid.SampledFrom([]blur.Boundary{blur.Free, blur.Periodic}).Draw(t, "boundary")
		p := testkit.Stack(size("planes", 6), size("rows", 13), size("cols", 9), testkit.DeepPSF(depth, height, width), boundary, 1, 1)
		g := tiling(outer, p, engine.Layout{Tile: max(2, depth, height, width) + size("spare", 6) - 1})
		planes, rows, cols := g.Planes.Pixels, g.Rows.Pixels, g.Cols.Pixels
		moved := map[box.Point]bool{}
		for bits := range uint64(600) {
			g.Cut(bits)
			owners := map[box.Point]int{}
			for tile, r := range g.Tiles() {
				for pixel := range r.Points {
					pixel = pixel.Mod(g.Size())
					if _, taken := owners[pixel]; taken {
						t.Fatalf("%v is in two tiles", pixel)
					}
					owners[pixel], moved[pixel] = tile, true
				}
			}
			if bits >= 3 {
				continue
			}
			apart := func(a, b, n, taps int) bool {
				gap := max(a-b, b-a)
				return gap > 1 && gap >= taps && (boundary == blur.Free || n-gap >= taps)
			}
			for a, one := range owners {
				for b, other := range owners {
					if one != other && !apart(a.Z, b.Z, planes, depth) && !apart(a.Y, b.Y, rows, height) && !apart(a.X, b.X, cols, width) {
						t.Fatalf("%v and %v share a factor, but not a tile", a, b)
					}
				}
			}
		}
		if len(moved) != g.Pixels() {
			t.Fatalf("only %d of %d pixels ever move", len(moved), g.Pixels())
		}
	})
}

func TestASmallPictureHasWorkForManyWorkers(t *testing.T) {
	p := testkit.Scene(256, 256, testkit.RoughPSF(13, 13), blur.Free, 1, 0.5)
	p.Alpha, p.Maps.Alpha = 0, testkit.Uneven(256, 256, 0.5, 0.5)
	g := tiling(t, p, engine.Layout{})
	for bits := range uint64(20) {
		if tiles := g.Cut(bits); tiles != 9 {
			t.Errorf("a cut has %d tiles", tiles)
		}
	}
	if parts := len(g.SmallParts()); parts < 6 {
		t.Errorf("the control has %d parts", parts)
	}
}

// A tile updates its rates event by event. They must stay those of a tile that is
// loaded afresh. These PSFs are too large for a statistical test, and go through transforms.
func TestTilesKeepTrackWithLargePSFs(t *testing.T) {
	for name, p := range map[string]imaging.Problem{
		"65×65, free":      testkit.WithHoles(testkit.Scene(70, 41, testkit.RoughPSF(65, 65), blur.Free, 1, 0.5), 31),
		"40×31, periodic":  testkit.Scene(130, 50, testkit.RoughPSF(40, 31), blur.Periodic, 1, 0.5),
		"65×65, separable": testkit.Scene(30, 200, testkit.Must(blur.Gaussian(8)), blur.Periodic, 1, 0.5),
	} {
		t.Run(name, func(t *testing.T) {
			g := tiling(t, p, engine.Layout{Block: 24})
			rows, cols := testkit.Blank(p).Dims()
			state := engine.State{X: g.Start(), V: testkit.Noise(rows, cols, 1).RawMatrix().Data}
			want, _ := testkit.Energy(p, mat.NewDense(rows, cols, state.X))
			if got := testkit.Must(g.Adapt(t.Context(), state.X)).Energy; math.Abs(got/want-1) > 1e-5 {
				t.Errorf("the energy is %g, want %g", got, want)
			}
			g.Stir()
			g.Cut(5)
			const now = 0.01
			worn, fresh, speed := tiles.Mirrored(g.NewBouncer()), g.NewBouncer(), floats.Norm(state.V, 2)
			clocks := worn.Load(0, state)
			for clock := range clocks {
				if worn.Propose(clock, now, 1).Kind == engine.Thinned {
					worn.Rate(clock, now, math.Inf(-1))
				}
				worn.Reflect(clock, now)
			}
			worn.Store(now)
			if after := floats.Norm(state.V, 2); math.Abs(after/speed-1) > 1e-5 {
				t.Errorf("reflections took the speed from %g to %g", speed, after)
			}
			fresh.Load(0, state)
			for clock := range clocks {
				got, want := worn.Propose(clock, now, 1), fresh.Propose(clock, 0, 1)
				if rate := 1 / want.Time; want.Kind == engine.Certain && math.Abs(1/(got.Time-now)-rate) > 1e-3*(0.1+rate) {
					t.Errorf("clock %d rings after %g, want %g", clock, got.Time-now, want.Time)
				}
			}
		})
	}
}

// A window must not list a point for each unit of a huge rate.
func TestZigZagComesBackFromFarAway(t *testing.T) {
	g := tiling(t, testkit.Scene(30, 30, testkit.RoughPSF(2, 2), blur.Free, 1, 0.5), engine.Layout{})
	state := engine.State{X: g.Start(), V: slices.Repeat([]float64{1}, g.Pixels())}
	for i := range state.X {
		state.X[i] += 1e6
	}
	g.Cut(0)
	tile, flips := g.NewFlipper(), 0
	tile.Load(0, state)
	for p := tile.Propose(0, 0, 1); p.Time < 1; p = tile.Propose(0, p.Time, 1) {
		if p.Kind == engine.Certain {
			flips++
			tile.Flip(0, p.Time)
		}
	}
	tile.Store(1)
	if flips != len(state.V) || floats.Max(state.V) != -1 {
		t.Errorf("%d pixels made %d flips, and each should have turned round once", len(state.V), flips)
	}
}
