package restore_test

import (
	"context"
	"fmt"
	"log"

	"example.com/carom/blur"
	"example.com/carom/imageio"
	"example.com/carom/restore"
)

func ExampleRun() {
	observed, err := imageio.Read("../testdata/camera-blurred.png", imageio.Options{Box: imageio.Box{Rows: 96, Cols: 96}})
	if err != nil {
		log.Fatal(err)
	}
	observed.Channels[0].Set(10, 20, 4095) // a hot pixel
	psf, err := blur.Motion(9, 30)
	if err != nil {
		log.Fatal(err)
	}
	sky := restore.Region{Name: "sky", Box: imageio.Box{Row: 20, Col: 20, Rows: 8, Cols: 8}}
	result, err := restore.Run(context.Background(),
		restore.Problem{Observed: observed, PSF: []*blur.PSF{psf}},
		restore.Settings{Questions: restore.Questions{Regions: []restore.Region{sky}}})
	if err != nil {
		log.Fatal(err)
	}
	for _, w := range result.Warnings {
		fmt.Println(w.Kind, "at", w.At)
	}
	fmt.Printf("%s: %.0f\n", sky.Name, result.Regions[0].Mean)
	// Output:
	// outliers-dropped at row 10, column 20
	// sky: 207
}
