package tiles_test

import (
	"context"
	"flag"
	"fmt"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/chain"
	"example.com/carom/imaging"
	"example.com/carom/internal/engine"
	"example.com/carom/internal/pixel/tiles"
	"example.com/carom/internal/testkit"
	"example.com/carom/lbps"
	"example.com/carom/zigzag"
)

var sweeps = flag.Bool("sweeps", false, "run the long statistical sweeps")

func sweep(t *testing.T) {
	if !*sweeps {
		t.Skip("needs -sweeps")
	}
}

// exposed is a pixel graph whose draws are the whole grid, with a rim if it has one.
type exposed struct {
	problem imaging.Problem
	// change and changeBouncer, if set, tamper with it.
	change        func(*tiles.Tiling)
	changeBouncer func(engine.Bouncer)
}

type exposedTiling struct {
	*tiles.Tiling
	changeBouncer func(engine.Bouncer)
}

func (e exposed) Tiling(ctx context.Context, env engine.Env, layout engine.Layout) (engine.Tiling, error) {
	g := testkit.Must(testkit.Must(imaging.New(e.problem)).Tiling(ctx, env, layout)).(*tiles.Tiling)
	if e.change != nil {
		e.change(g)
	}
	return exposedTiling{g, e.changeBouncer}, nil
}

func (e exposedTiling) NewBouncer() engine.Bouncer {
	b := e.Tiling.NewBouncer()
	if e.changeBouncer != nil {
		e.changeBouncer(b)
	}
	return tiles.Simultaneous(b)
}

func (exposedTiling) Observe(_ context.Context, x []float64) (engine.Draw, error) {
	return engine.Draw{Values: x}, nil
}

// stein holds a sampler to E[∇U] = 0 and E[(x − c)·∇U] = 1, pixel by pixel and on
// average. They hold for any posterior, so they need no reference, and ∇U comes
// from the float64 operators.
func stein(t *testing.T, p imaging.Problem, sampler chain.Sampler, draws int) error {
	process := testkit.Begin(t, sampler)
	centre := testkit.Measure(t, process, draws/8, func(dst []float64, d engine.Draw) []float64 {
		return append(dst, d.Values...)
	}).Value
	rows, cols := testkit.Blank(p).Dims()
	return testkit.Measure(t, process, draws, func(dst []float64, d engine.Draw) []float64 {
		_, gradient := testkit.Energy(p, mat.NewDense(rows, cols, d.Values))
		sum := 0.0
		for i, g := range gradient.RawMatrix().Data {
			virial := (d.Values[i]-centre[i])*g - 1
			dst, sum = append(dst, g, virial), sum+virial
		}
		return append(dst, sum/float64(len(centre)))
	}).AgainstZero()
}

func TestSweepEveryGeometryIsExact(t *testing.T) {
	sweep(t)
	rough, scene := testkit.RoughPSF, testkit.Scene
	sharpening := testkit.Must(blur.NewPSF(mat.NewDense(2, 3, []float64{-1, 3, 0, 0, 2, -1})))
	curved := testkit.Stack(9, 3, 5, testkit.Must(blur.AxisGaussian(0.3, 0.1, 0.3)), blur.Periodic, 1, 0.5)
	curved.Beta = 0.2
	for _, c := range []struct {
		name        string
		problem     imaging.Problem
		tile, block int
	}{
		{"one pixel", scene(1, 1, rough(1, 1), blur.Free, 1, 0.5), 0, 0},
		{"one row", scene(1, 40, rough(1, 4), blur.Periodic, 1, 0.5), 12, 0},
		{"one column", scene(23, 1, rough(3, 2), blur.Free, 1, 0.5), 8, 3},
		{"no blur", scene(9, 19, rough(1, 1), blur.Periodic, 1, 0.7), 5, 0},
		{"separable", scene(14, 37, testkit.Must(blur.Box(4)), blur.Periodic, 0.7, 0.4), 0, 0},
		{"periodic in many tiles", scene(13, 21, rough(2, 3), blur.Periodic, 1, 0.5), 6, 2},
		{"free in many tiles", scene(11, 18, rough(4, 3), blur.Free, 1, 0.5), 7, 0},
		{"a block a pixel", scene(6, 7, rough(2, 2), blur.Free, 1, 0.5), 0, 1},
		{"wide blocks", scene(5, 45, rough(2, 2), blur.Periodic, 1, 0.5), 0, 19},
		{"holes", testkit.WithHoles(scene(12, 20, rough(3, 3), blur.Periodic, 1, 0.5), 17), 10, 4},
		{"negative weights", scene(8, 11, sharpening, blur.Periodic, 2, 0.3), 0, 4},
		{"a short ring", scene(5, 22, rough(4, 4), blur.Periodic, 0.5, 0.8), 11, 3},
		{"a PSF larger than the image", scene(4, 5, rough(9, 6), blur.Periodic, 0.3, 0.8), 0, 0},
		{"a volume in many tiles", testkit.WithHoles(testkit.Stack(7, 5, 6, testkit.DeepPSF(3, 2, 2), blur.Free, 1, 0.5), 19), 4, 0},
		{"a periodic volume", curved, 5, 2},
	} {
		model := exposed{problem: c.problem, change: (*tiles.Tiling).Stir}
		for _, sampler := range []chain.Sampler{
			lbps.Sampler{Model: model, Tile: c.tile, Block: c.block},
			zigzag.Sampler{Model: model, Tile: c.tile},
		} {
			t.Run(fmt.Sprintf("%s/%T", c.name, sampler), func(t *testing.T) {
				t.Parallel()
				if err := stein(t, c.problem, sampler, 8000); err != nil {
					t.Error(err)
				}
			})
		}
	}
}

func TestSweepEveryTermIsExactInTiles(t *testing.T) {
	sweep(t)
	for k, variant := range testkit.Variants[1:] {
		boundary := []blur.Boundary{blur.Free, blur.Periodic}[k%2]
		p := variant.Of(testkit.WithHoles(testkit.Scene(6, 9, testkit.RoughPSF(2, 3), boundary, 1, 0.5), 23))
		model := exposed{problem: p, change: (*tiles.Tiling).Stir}
		for _, sampler := range []chain.Sampler{lbps.Sampler{Model: model, Tile: 6}, zigzag.Sampler{Model: model, Tile: 6}} {
			t.Run(fmt.Sprintf("%s/%T", variant.Name, sampler), func(t *testing.T) {
				t.Parallel()
				if err := stein(t, p, sampler, 14000); err != nil {
					t.Error(err)
				}
			})
		}
	}
}

func TestEveryPathIsExact(t *testing.T) {
	testkit.Statistical(t)
	p := testkit.WithHoles(testkit.Scene(9, 19, testkit.RoughPSF(2, 3), blur.Free, 1, 0.5), 29)
	testkit.EachPath(t, func(t *testing.T) {
		model := exposed{problem: p, change: (*tiles.Tiling).Stir}
		for _, sampler := range []chain.Sampler{lbps.Sampler{Model: model}, zigzag.Sampler{Model: model}} {
			if err := stein(t, p, sampler, 4000); err != nil {
				t.Errorf("%T: %v", sampler, err)
			}
		}
	})
}

func TestPlantedFaultsAreCaught(t *testing.T) {
	testkit.Statistical(t)
	p := testkit.Scene(13, 21, testkit.RoughPSF(2, 3), blur.Periodic, 0.3, 0.5)
	noisy := testkit.Scene(13, 21, p.PSF, blur.Periodic, 2, 0.5)
	heavier, flipped := noisy, p
	// With no blur, a band of one pixel is enough for total variation, and not for second differences.
	curved := testkit.Scene(13, 21, testkit.RoughPSF(1, 1), blur.Free, 4, 0.5)
	curved.Alpha, curved.Beta = 0, 0.5
	heavier.Alpha *= 1.05
	volume := testkit.Stack(13, 3, 4, testkit.DeepPSF(2, 1, 2), blur.Periodic, 0.3, 0.5)
	mirror := mat.DenseCopyOf(p.PSF)
	mirror.Apply(func(i, j int, _ float64) float64 { return p.PSF.At(1-i, 2-j) }, mirror)
	flipped.PSF = testkit.Must(blur.NewPSF(mirror))
	for name, c := range map[string]struct {
		truth  imaging.Problem
		faulty exposed
	}{
		"alpha 5% too large": {noisy, exposed{problem: heavier}},
		"a flipped PSF":      {p, exposed{problem: flipped}},
		"velocities of another law": {
			p,
			exposed{problem: p, change: (*tiles.Tiling).Stir, changeBouncer: tiles.Misread},
		},
		"bands too narrow for second differences": {curved, exposed{problem: curved, change: (*tiles.Tiling).NarrowBands}},
		"bands one plane narrow":                  {volume, exposed{problem: volume, change: (*tiles.Tiling).NarrowPlanes}},
		"bands one pixel narrow":                  {p, exposed{problem: p, change: (*tiles.Tiling).NarrowBands}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if err := stein(t, c.truth, lbps.Sampler{Model: exposed{problem: c.truth}, Tile: 6}, 12000); err != nil {
				t.Errorf("without the fault: %v", err)
			}
			if stein(t, c.truth, lbps.Sampler{Model: c.faulty, Tile: 6}, 12000) == nil {
				t.Error("the fault went unnoticed")
			}
		})
	}
}

func TestABrokenZigZagBoundIsAnError(t *testing.T) {
	for _, fault := range []func(*tiles.Tiling){(*tiles.Tiling).UnderstateLipschitz, (*tiles.Tiling).UnderstateSteepest} {
		model := exposed{problem: testkit.Scene(9, 19, testkit.RoughPSF(1, 1), blur.Free, 1, 0.5), change: fault}
		_, err := chain.Run(t.Context(), zigzag.Sampler{Model: model}, chain.Settings{Draws: 2})
		if !strings.Contains(fmt.Sprint(err), "the pixel at row") {
			t.Errorf("got %v, want an error that names a pixel", err)
		}
	}
}
