package imaging_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
	"example.com/carom/chain"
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
