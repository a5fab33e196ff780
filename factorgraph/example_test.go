package factorgraph_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"example.com/carom/chain"
	"example.com/carom/factorgraph"
	"example.com/carom/lbps"
)

// gamma is the Gamma distribution of rate 1. Declaring it convex saves deriving a bound.
type gamma struct{ shape float64 }

func (g gamma) Value(x []float64) float64  { return x[0] - (g.shape-1)*math.Log(x[0]) }
func (g gamma) Gradient(grad, x []float64) { grad[0] = 1 - (g.shape-1)/x[0] }
func (gamma) Convex()                      {}

func Example() {
	g := new(factorgraph.Graph)
	x := g.Bounded(1, 0, math.Inf(1))
	g.Add(gamma{shape: 4}, x)

	result, err := chain.Run(context.Background(), lbps.Sampler{Model: g}, chain.Settings{ESS: 50000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f ± %.1f\n", result.Mean[x], result.SD[x])
	// Output: 4.0 ± 2.0
}
