package prox_test

import (
	"context"
	"fmt"
	"log"

	"example.com/carom/prox"
)

// The envelope of |x| is Huber's function.
func Example() {
	grad := make([]float64, 1)
	value, err := prox.Envelope(context.Background(), prox.L1{Weights: []float64{1}}, grad, []float64{0.5}, 2)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(value, grad)
	// Output: 0.0625 [0.25]
}
