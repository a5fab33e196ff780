package blur_test

import (
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
)

func Example() {
	psf, err := blur.Motion(3, 0)
	if err != nil {
		log.Fatal(err)
	}
	blurred, err := psf.Apply(mat.NewDense(1, 5, []float64{9, 0, 0, 0, 0}), blur.Periodic)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f\n", blurred.RawRowView(0))
	// Output: [3 3 0 0 3]
}
