// Package spectral convolves float32 images on a torus, by fast Hartley
// transforms of any length.
package spectral

import (
	"context"
	"slices"

	"example.com/carom/internal/numeric/box"
	"example.com/carom/internal/numeric/vec"
	"example.com/carom/internal/parallel"
)

// A Filter convolves its own image in place, and allocates nothing with one worker.
type Filter struct {
	size          box.Point
	scheduler     *parallel.Scheduler
	image, turned vec.Patch // each plane of turned is transposed
	// gains run by frequency between planes, across and down, from zero up. The kernel's part that is
	// even between planes is in the first list, and its odd part in the second.
	gains [2][]quadruple
	// analysis leaves the image's transform in turned, and synthesis brings it back.
	analysis, synthesis []pass
	scaling             pass
}

type pass struct {
	tasks int
	task  parallel.Task
}

// NewFilter returns a filter that needs SetGain or SetKernel before use.
func NewFilter(size box.Point, scheduler *parallel.Scheduler) *Filter {
	turnedSize := box.Pt(size.Y, size.X, size.Z)
	f := &Filter{size: size, scheduler: scheduler, image: inStrips(size), turned: inStrips(turnedSize)}
	down, across, deep := newPlan(size.Y), newPlan(size.X), newPlan(size.Z)
	scratch := parallel.NewPerWorker(scheduler, func() *strips {
		n := max(1, down.height(), across.height(), deep.height()) * stripStride
		return &strips{vec.NewPatch(vec.Aligned(n), stripStride, 0), vec.NewPatch(vec.Aligned(n), stripStride, 0)}
	})
	// along transforms the columns of src, which has the given size.
	along := func(p plan, dst, src vec.Patch, size box.Point) pass {
		width := stripWidth(size, scheduler.Workers())
		perPlane, p := (size.X+width-1)/width, p.reading(src.Stride())
		return pass{size.Z * perPlane, func(worker, i int) error {
			s, plane, left := scratch.Of(worker), i/perPlane, i%perPlane*width
			signal, cols := src.Plane(plane).At(0, left), min(width, size.X-left)
			if dst != src {
				vec.Transpose(dst.Plane(plane).At(left, 0), p.transform(signal, width, s, nil), size.Y, cols)
			} else if result := p.transform(signal, width, s, &signal); result != signal {
				vec.Copy(signal, result, box.Pt(cols, size.Y, 1))
			}
			return nil
		}}
	}
	f.analysis = []pass{along(down, f.turned, f.image, size), along(across, f.turned, f.turned, turnedSize)}
	f.synthesis = []pass{along(across, f.image, f.turned, turnedSize), along(down, f.image, f.image, size)}
	half := f.frequencies()
	f.gains[0], f.scaling = make([]quadruple, half.Count()), pass{(half.X + pairsPerTask - 1) / pairsPerTask, f.scalePlane}
	if size.Z > 1 {
		sheets := vec.NewPatch(f.turned.Rest(), f.turned.Gap(), 0) // each plane is one long row
		between := along(deep, sheets, sheets, box.Pt(size.X*f.turned.Stride(), size.Z, 1))
		f.analysis, f.synthesis = append(f.analysis, between), slices.Insert(f.synthesis, 0, between)
		f.gains[1], f.scaling = make([]quadruple, half.Count()), pass{half.Z, f.scalePlanes}
	}
	return f
}

// stripWidth takes narrow strips, which are more work in all, only if wide ones would leave half of the workers idle. No result depends on it.
func stripWidth(size box.Point, workers int) int {
	if wide := vec.RoundUp(size.X, vec.CombineCols) / vec.CombineCols * size.Z; 2*wide <= workers {
		return vec.Lanes
	}
	return vec.CombineCols
}

// inStrips returns an array that is a whole number of strips wide.
func inStrips(size box.Point) vec.Patch {
	size.X = vec.RoundUp(size.X, vec.CombineCols)
	return vec.NewPadded(size, box.Point{})
}

// Image returns the image that Apply replaces. What lies to the right of it must be left zero.
func (f *Filter) Image() vec.Patch { return f.image }

// Apply filters the image.
func (f *Filter) Apply(ctx context.Context) error {
	if err := f.run(ctx, f.analysis...); err != nil {
		return err
	}
	if err := f.run(ctx, f.scaling); err != nil {
		return err
	}
	return f.run(ctx, f.synthesis...)
}

func (f *Filter) run(ctx context.Context, passes ...pass) error {
	for _, p := range passes {
		if err := f.scheduler.Run(ctx, p.tasks, p.task); err != nil {
			return err
		}
	}
	return nil
}

// FastSize is FastLength along each axis.
func FastSize(size box.Point) box.Point {
	return box.Pt(FastLength(size.X), FastLength(size.Y), FastLength(size.Z))
}
