package imageio_test

import (
	"fmt"
	"log"

	"example.com/carom/imageio"
)

func Example() {
	m, err := imageio.Read("testdata/stack-imagej.tif", imageio.Options{Page: 2})
	if err != nil {
		log.Fatal(err)
	}
	rows, cols := m.Dims()
	fmt.Println(rows, cols, m.Depth, m.Channels[0].At(1, 1))
	// Output: 5 19 16 10
}
