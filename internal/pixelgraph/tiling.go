// Package pixelgraph is the deblurring posterior as an implicit factor graph: it
// keeps no object for a pixel, and its tiles work through vector kernels.
// docs/design.md derives its bounds. In its rectangles X counts columns and Y rows.
package pixelgraph

import (
	"context"
	"image"
	"math"

	"example.com/carom/internal/engine"
	"example.com/carom/internal/eventqueue"
	"example.com/carom/internal/scene"
	"example.com/carom/internal/vec"
)

// Tiling implements engine.Tiling. Every pixel has one speed, which is also the
// unit of the tiles' float32 values.
type Tiling struct {
	*cutter
	scene     *scene.Scene
	field     *scene.Field
	surrogate *scene.Surrogate
	block     int

	x, gradient []float32 // in the field's units
	draw        engine.Draw

	// The current call's arguments.
	source               []float64
	control              vec.Patch
	narrowTask, cropTask eventqueue.Task
}

// New finds a starting point, and lays out the tiles.
func New(ctx context.Context, env engine.Env, s *scene.Scene, w scene.Weights, layout engine.Layout) (*Tiling, error) {
	cutter, err := newCutter(s, layout.Tile)
	if err != nil {
		return nil, err
	}
	g := &Tiling{cutter: cutter, scene: s, block: layout.Block, surrogate: scene.NewSurrogate(s, w, env.Scheduler)}
	g.field = scene.NewField(s, w, math.Sqrt(g.surrogate.Variance), env.Scheduler)
	if g.x, err = g.field.Start(ctx, env, g.surrogate); err != nil {
		return nil, err
	}
	g.surrogate.FitDraw(g.field, g.x)
	g.surrogate.UseCovariance(g.field.Unit)
	framed := s.Frame.Dx() * s.Frame.Dy()
	g.gradient = make([]float32, len(g.x))
	g.draw = engine.Draw{Values: make([]float64, framed), Control: make([]float64, framed), Covariance: g.surrogate.Variance}
	g.narrowTask, g.cropTask = g.narrowChunk, g.cropBand
	return g, nil
}

// Start implements engine.Tiling.
func (g *Tiling) Start() []float64 {
	x := make([]float64, len(g.x))
	vec.Widen(x, g.x, g.field.Centre, g.field.Unit)
	return x
}

var epoch = scene.Knob("EPOCH", 0.8)

// Epoch implements engine.Tiling.
func (g *Tiling) Epoch() float64 { return epoch }

// Adapt implements engine.Tiling. The surrogate has already given the speed.
func (g *Tiling) Adapt(ctx context.Context, x []float64) (engine.Warmth, error) {
	if err := g.narrow(ctx, x); err != nil {
		return engine.Warmth{}, err
	}
	energy, err := g.field.Energy(ctx, g.x)
	if scene.Knob("V", 0) > 1 {
		println(int(energy))
	}
	return engine.Warmth{Energy: energy, Tuned: true, Variables: len(x)}, err
}

// Observe crops x to the frame. The control is C∇U, with the surrogate's
// covariance C. Integration by parts gives E[∇U] = 0 and Cov(x, ∇U) = I for any
// posterior, and the nearer that is to the surrogate, the more of x it cancels.
func (g *Tiling) Observe(ctx context.Context, x []float64) (_ engine.Draw, err error) {
	if err := g.narrow(ctx, x); err != nil {
		return engine.Draw{}, err
	}
	if err := g.field.Gradient(ctx, g.gradient, g.x, scene.Sharp); err != nil {
		return engine.Draw{}, err
	}
	if g.control, err = g.surrogate.Apply(ctx, g.gradient); err != nil {
		return engine.Draw{}, err
	}
	return g.draw, g.field.Scheduler.Run(ctx, scene.Ceil(g.scene.Frame.Dy(), bandRows), g.cropTask)
}

func (g *Tiling) narrow(ctx context.Context, x []float64) error {
	g.source = x
	return g.field.Scheduler.Run(ctx, eventqueue.Chunks(len(x)), g.narrowTask)
}

func (g *Tiling) narrowChunk(_, i int) error {
	vec.Narrow(eventqueue.ChunkOf(g.x, i), eventqueue.ChunkOf(g.source, i), g.field.Centre, 1/g.field.Unit)
	return nil
}

const bandRows = 16

func (g *Tiling) cropBand(_, band int) error {
	frame := g.scene.Frame
	cols, control := frame.Dx(), g.control.At(frame.Min.Y, frame.Min.X)
	for i := band * bandRows; i < min((band+1)*bandRows, frame.Dy()); i++ {
		copy(g.draw.Values[i*cols:][:cols], g.source[g.scene.Index(frame.Min.Add(image.Pt(0, i))):])
		vec.Widen(g.draw.Control[i*cols:][:cols], control.Row(i, cols), 0, g.field.Unit)
	}
	return nil
}
