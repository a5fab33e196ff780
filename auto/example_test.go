package auto_test

import (
	"context"
	"fmt"
	"log"

	"example.com/carom/auto"
	"example.com/carom/chain"
	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/law"
)

func Example() {
	g := new(factorgraph.Graph)
	rate := g.Positive("rate")
	g.Factor(law.Gamma(rate, 2, 1))
	for _, count := range []int{3, 7, 4, 4} {
		g.Factor(law.Poisson(count, rate))
	}
	result, err := chain.Run(context.Background(), auto.Sampler{Model: g}, chain.Settings{ESS: 20000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %.1f ± %.1f\n", result.Names[rate], result.Mean[rate], result.SD[rate])
	// Output: rate: 4.0 ± 0.9
}
