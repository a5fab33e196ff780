package main

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"example.com/carom/blur"
	"example.com/carom/imageio"
)

// A scene is a sample file with what made it. The truth includes the rim of a free boundary.
type scene struct {
	file, figure    string
	truth, observed *imageio.Image
	psf             *blur.PSF
	background      float64
	// brightness takes a value to 0 for black and 1 for white.
	brightness func(float64) float64
	zoom       int
}

func photograph() *scene {
	const file = "testdata/camera-blurred.png"
	return &scene{
		file: file, figure: "camera", zoom: 1, psf: must(blur.Motion(9, 30)),
		truth:      must(imageio.Read("testdata/camera.png", imageio.Options{})),
		observed:   must(imageio.Read(file, imageio.Options{})),
		brightness: func(x float64) float64 { return x / 255 },
	}
}

// stars are of 2,000 to 60,000 photons. The first two are a pair that the seeing merges.
func stars() *scene {
	const side = 64
	s := &scene{
		file: "testdata/stars.fits", figure: "stars", zoom: 4, psf: must(blur.Moffat(3, 4.765, 0)), background: 200,
		brightness: func(x float64) float64 { return math.Asinh(x/100) / math.Asinh(200) },
	}
	random := rand.New(rand.NewPCG(1, 1))
	reach, _ := s.psf.Dims()
	sky, rim := mat.NewDense(side+reach-1, side+reach-1, nil), reach/2
	sky.Set(rim+30, rim+30, 20000)
	sky.Set(rim+31, rim+33, 8000)
	for placed := 0; placed < 16; {
		if row, col := 3+random.IntN(side-6), 3+random.IntN(side-6); math.Hypot(float64(row-30), float64(col-31)) > 10 {
			sky.Set(rim+row, rim+col, 2000*math.Pow(30, random.Float64()))
			placed++
		}
	}
	s.truth = grey(sky, 1)
	s.expose(random, imageio.Metadata{}, imageio.WriteFITS)
	return s
}

// aspect is the spacing of the stack's planes, in pixels.
const aspect = 2

// stack is a hollow cell with two vesicles inside, and a filament that passes beside it.
func stack() *scene {
	const planes, side = 12, 40
	s := &scene{
		file: "testdata/cell.tif", figure: "stack", zoom: 6, psf: must(blur.AxisGaussian(1, 1.3, 1.3)),
		brightness: func(x float64) float64 { return x / 200 },
	}
	deep, rows, _ := s.psf.Size()
	wide := side + rows - 1
	cell := mat.NewDense((planes+deep-1)*wide, wide, nil)
	cell.Apply(func(i, col int, _ float64) float64 {
		z, y, x := aspect*float64(i/wide-deep/2-planes/2), float64(i%wide-wide/2), float64(col-wide/2)
		glow := func(distance, width float64) float64 { return math.Exp(-distance * distance / (2 * width * width)) }
		from := func(z0, y0, x0 float64) float64 { return math.Hypot(z-z0, math.Hypot(y-y0, x-x0)) }
		membrane := glow(math.Hypot(1.6*z, math.Hypot(y, x))-13, 0.9)
		vesicles := glow(from(0, -2, -3), 1.2) + glow(from(0, 1, 2), 1.2)
		filament := glow(math.Hypot(z-x/4, y-17+x*x/200), 0.9)
		return 120*membrane + 220*vesicles + 150*filament
	}, cell)
	s.truth = grey(cell, planes+deep-1)
	voxel := imageio.Voxel{Width: 0.1, Height: 0.1, Depth: 0.1 * aspect, Unit: "micron"}
	s.expose(rand.New(rand.NewPCG(1, 2)), imageio.Metadata{Voxel: voxel}, imageio.WriteTIFF)
	return s
}

// expose counts the photons of the blurred truth, and writes the scene's file.
func (s *scene) expose(random *rand.Rand, metadata imageio.Metadata, write func(io.Writer, *imageio.Image) error) {
	counts := must(s.psf.ApplyVolume(s.truth.Channels[0], planesOf(s.truth), blur.Free))
	counts.Apply(func(_, _ int, x float64) float64 {
		return distuv.Poisson{Lambda: max(x+s.background, 1e-12), Src: random}.Rand()
	}, counts)
	deep, _, _ := s.psf.Size()
	s.observed = grey(counts, planesOf(s.truth)-deep+1)
	s.observed.Metadata = metadata
	var file bytes.Buffer
	check(write(&file, s.observed))
	check(os.WriteFile(s.file, file.Bytes(), 0o644))
	fmt.Println("wrote", s.file)
}

// crop takes the rim off an image of the truth's shape.
func (s *scene) crop(m *imageio.Image) *imageio.Image {
	deep, high, wide := s.psf.Size()
	rows, cols := s.observed.Channels[0].Dims()
	inner, outer := rowsOf(s.observed), rowsOf(m)
	out := mat.NewDense(rows, cols, nil)
	out.Apply(func(i, col int, _ float64) float64 {
		return m.Channels[0].At((i/inner+deep/2)*outer+i%inner+high/2, col+wide/2)
	}, out)
	return grey(out, planesOf(s.observed))
}

func grey(values *mat.Dense, planes int) *imageio.Image {
	return &imageio.Image{Channels: []*mat.Dense{values}, Planes: planes}
}

func planesOf(m *imageio.Image) int { return max(m.Planes, 1) }

// rowsOf returns the rows of one plane.
func rowsOf(m *imageio.Image) int { return m.Channels[0].RawMatrix().Rows / planesOf(m) }
