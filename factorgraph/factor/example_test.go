package factor_test

import (
	"context"
	"fmt"
	"log"

	"example.com/carom/chain"
	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/factor"
	"example.com/carom/zigzag"
)

// A straight line through points of which one is wild.
func Example() {
	g := new(factorgraph.Graph)
	line := g.Variables(2)
	for x, y := range []float64{1, 3, 5, 70, 9, 11, 13} {
		g.Add(factor.StudentT{Centre: y, Scale: 0.1, Nu: 4}, factorgraph.Dot([]float64{1, float64(x)}, line))
	}

	result, err := chain.Run(context.Background(), zigzag.Sampler{Model: g}, chain.Settings{ESS: 2000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("y = %.1f + %.1f·x\n", result.Mean[0], result.Mean[1])
	// Output: y = 1.0 + 2.0·x
}
