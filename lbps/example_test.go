package lbps_test

import (
	"context"
	"fmt"
	"log"

	"example.com/carom/chain"
	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/factor"
	"example.com/carom/lbps"
)

// Two noisy readings, whose true values are believed to be close.
func Example() {
	g := new(factorgraph.Graph)
	x := g.Variables(2)
	g.Add(factor.Gaussian{Mean: 0, SD: 1}, x[0])
	g.Add(factor.Gaussian{Mean: 10, SD: 1}, x[1])
	g.Add(factor.Laplace{Scale: 0.5}, x[0].Minus(x[1]))

	result, err := chain.Run(context.Background(), lbps.Sampler{Model: g}, chain.Settings{ESS: 20000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f ± %.1f\n", result.Mean, result.SD)
	// Output: [2.0 8.0] ± [1.0 1.0]
}
