package factortest_test

import (
	"fmt"
	"math"

	"example.com/carom/factorgraph/factortest"
)

type cosine struct{ claimed float64 }

func (cosine) Value(x []float64) float64  { return 2 * math.Cos(x[0]) }
func (cosine) Gradient(grad, x []float64) { grad[0] = -2 * math.Sin(x[0]) }
func (c cosine) Lipschitz() float64       { return c.claimed }

func Example() {
	region := factortest.Region{Low: []float64{-4}, High: []float64{4}}
	fmt.Println(factortest.Check(cosine{claimed: 2}, region) == nil, factortest.Check(cosine{claimed: 1.9}, region) == nil)
	// Output: true false
}
