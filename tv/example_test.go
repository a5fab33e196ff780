package tv_test

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/tv"
)

// An edge costs its height times its length.
func Example() {
	fmt.Println(tv.Value(mat.NewDense(2, 3, []float64{0, 0, 5, 0, 0, 5})))
	// Output: 10
}
