package zigzag_test

import (
	"context"
	"fmt"
	"log"

	"example.com/carom/chain"
	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/factor"
	"example.com/carom/zigzag"
)

// A Laplace variable of scale 1 has the standard deviation √2.
func Example() {
	g := new(factorgraph.Graph)
	x := g.Variable(0)
	g.Add(factor.Laplace{Scale: 1}, x)

	result, err := chain.Run(context.Background(), zigzag.Sampler{Model: g}, chain.Settings{ESS: 50000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f\n", result.SD[x])
	// Output: 1.4
}
