package blur_test

import (
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/carom/blur"
)

func TestBinAveragesCells(t *testing.T) {
	fine := mat.NewDense(2, 4, []float64{1, 3, 0, 0, 5, 7, 0, 8})
	if got, err := blur.Bin(fine, 2); err != nil || !mat.Equal(got, mat.NewDense(1, 2, []float64{4, 2})) {
		t.Errorf("got %v, with error %v", got, err)
	}
	if _, err := blur.Bin(fine, 4); err == nil {
		t.Error("half a cell gave no error")
	}
}
