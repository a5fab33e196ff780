package hmc_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/chain"
	"example.com/carom/hmc"
	"example.com/carom/imaging"
)

// A star's light is spread over the whole frame, and the posterior gathers it again.
func ExampleSampler() {
	psf, err := blur.Moffat(3, 2, 31)
	if err != nil {
		log.Fatal(err)
	}
	sky := mat.NewDense(24, 24, nil)
	sky.Set(10, 14, 1e5)
	counts, err := psf.Apply(sky, blur.Periodic)
	if err != nil {
		log.Fatal(err)
	}
	posterior, err := imaging.New(imaging.Problem{Observed: counts, PSF: psf, Boundary: blur.Periodic, Noise: imaging.Poisson, L1: 0.01})
	if err != nil {
		log.Fatal(err)
	}
	result, err := chain.Run(context.Background(), hmc.Sampler{Model: posterior}, chain.Settings{Draws: 50})
	if err != nil {
		log.Fatal(err)
	}
	brightest := floats.MaxIdx(result.Mean)
	fmt.Println(brightest/24, brightest%24, result.Mean[brightest] > 0.8e5)
	// Output: 10 14 true
}
