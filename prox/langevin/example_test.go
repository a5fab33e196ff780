package langevin_test

import (
	"context"
	"fmt"
	"log"

	"example.com/carom/chain"
	"example.com/carom/prox"
	"example.com/carom/prox/langevin"
)

// The true standard deviation is √2. With a λ of 1, MY-ULA is well off.
func Example() {
	laplace := langevin.Problem{Start: []float64{0}, Prox: prox.L1{Weights: []float64{1}}}
	for _, sampler := range []chain.Sampler{langevin.PMALA{Model: laplace}, langevin.MYULA{Model: laplace, Lambda: 1}} {
		result, err := chain.Run(context.Background(), sampler, chain.Settings{Draws: 4000})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("exact %t, sd above 1.6: %t\n", result.Exact, result.SD[0] > 1.6)
	}
	// Output:
	// exact true, sd above 1.6: false
	// exact false, sd above 1.6: true
}
