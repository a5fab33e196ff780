package imaging_test

import (
	"bytes"
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/chain"
	"example.com/carom/imageio"
	"example.com/carom/imaging"
	"example.com/carom/lbps"
)

// A blurred edge is made sharp again.
func Example() {
	psf, err := blur.Motion(3, 0)
	if err != nil {
		log.Fatal(err)
	}
	y := mat.NewDense(1, 6, []float64{0, 0, 30, 60, 90, 90})
	posterior, err := imaging.New(imaging.Problem{Observed: y, PSF: psf, Sigma: 0.5, Alpha: 0.5})
	if err != nil {
		log.Fatal(err)
	}
	result, err := chain.Run(context.Background(), lbps.Sampler{Model: posterior}, chain.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Mean[2] < 5, result.Mean[3] > 85)
	// Output: true true
}

// From one file to another, with weights that are not known.
func Example_files() {
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	ctx := context.Background()
	picture, err := imageio.Read("../testdata/camera-blurred.png", imageio.Options{})
	check(err)
	psf, err := blur.Motion(9, 30)
	check(err)

	problem := imaging.Problem{Observed: picture.Channels[0], PSF: psf}
	fit, err := imaging.Estimate(ctx, problem, imaging.Effort{})
	check(err)
	problem.Sigma, problem.Alpha = fit.Sigma, fit.Alpha
	posterior, err := imaging.New(problem)
	check(err)
	result, err := chain.Run(ctx, lbps.Sampler{Model: posterior}, chain.Settings{Draws: 10})
	check(err)

	rows, cols := picture.Dims()
	restored := &imageio.Image{Channels: []*mat.Dense{mat.NewDense(rows, cols, result.Mean)}, Depth: picture.Depth}
	var file bytes.Buffer
	check(imageio.WritePNG(&file, restored))
	fmt.Printf("sigma %.0f, %s\n", fit.Sigma, file.Bytes()[1:4])
	// Output: sigma 1, PNG
}
