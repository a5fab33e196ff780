package chain_test

import (
	"context"
	"fmt"
	"log"

	"example.com/carom/chain"
	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/factor"
	"example.com/carom/zigzag"
)

// Four chains give a quantile, R-hat, and through a view a probability.
func Example() {
	g := new(factorgraph.Graph)
	x := g.Variable(0)
	g.Add(factor.Gaussian{SD: 1}, x)
	positive := chain.View{Compute: func(dst, draw []float64) []float64 {
		if draw[x] > 0 {
			return append(dst, 1)
		}
		return append(dst, 0)
	}}

	result, err := chain.Run(context.Background(), zigzag.Sampler{Model: g}, chain.Settings{
		Draws:  100000,
		Chains: 4,
		Views:  []chain.View{positive},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("90%% below %.1f, R-hat %.2f, P(x > 0) = %.1f\n",
		result.Quantile(0.9)[x], result.RHat[x], result.Views[0].Mean[0])
	// Output: 90% below 1.3, R-hat 1.00, P(x > 0) = 0.5
}
