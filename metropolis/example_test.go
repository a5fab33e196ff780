package metropolis_test

import (
	"context"
	"fmt"
	"log"

	"example.com/carom/chain"
	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/factor"
	"example.com/carom/metropolis"
)

func Example() {
	g := new(factorgraph.Graph)
	x := g.Variable(0)
	g.Add(factor.Gaussian{Mean: 3, SD: 0.5}, x)

	result, err := chain.Run(context.Background(), metropolis.Sampler{Model: g}, chain.Settings{ESS: 5000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f ± %.1f\n", result.Mean[x], result.SD[x])
	// Output: 3.0 ± 0.5
}
