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

// A ramp has no second differences, and a bend has.
func ExampleRegulariser() {
	r := tv.Regulariser{Order: tv.Second}
	fmt.Println(r.Value(mat.NewDense(1, 4, []float64{0, 1, 2, 3})), r.Value(mat.NewDense(1, 4, []float64{0, 1, 2, 7})))
	// Output: 0 4
}
