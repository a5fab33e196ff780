package law_test

import (
	"fmt"

	"example.com/carom/factorgraph"
	"example.com/carom/factorgraph/law"
)

func Example() {
	g := new(factorgraph.Graph)
	mu, sigma := g.Real("mu"), g.Real("sigma") // which should have been Positive
	g.Factor(law.Normal(mu, 0, 10))
	g.Factor(law.Normal(1.3, mu, sigma))
	fmt.Println(g.Err())
	// Output: factor 1 (at example_test.go:14): a normal law's sd must be above 0, but can be anywhere from -Inf to +Inf: declare its variables with Positive or Between
}
